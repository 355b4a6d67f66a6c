/** The status of each run block and the last line, from the output of `test -json`. */
export function verdictsIn(output) {
  const messages = output
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));
  const ended = messages.flatMap(({ test_run: run }) => (run?.progress === "complete" ? run : []));
  return {
    runs: ended.map(({ path, run, status }) => `${path} ${run} ${status}`),
    summary: messages.find(({ type }) => type === "test_summary")?.["@message"] ?? null,
  };
}
