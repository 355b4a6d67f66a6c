const MOST_KEPT = 64 * 1024;
const LINES_SHOWN = 40;
const CRASH = /^(panic: |fatal error: )/m;
/** Logs are left out of a report, since they hold whole requests and their credentials. */
const LOG_LINE = /^(\{"@|\d{4}[/-]\d\d[/-]\d\d|\[(TRACE|DEBUG|INFO|WARN|ERROR)\])/;

/** Keeps what a provider has last written to standard error, to say why it ended. */
export class LastOutput {
  #text = "";
  #hasCrashed = false;

  add(text: string): void {
    // A crash says why at its start, and goes on with the stack of every thread.
    if (this.#hasCrashed && this.#text.length > MOST_KEPT) return;
    this.#text += text;
    if (this.#hasCrashed) return;
    const crash = text.search(CRASH);
    this.#hasCrashed = crash !== -1;
    if (this.#hasCrashed) this.#text = text.slice(crash);
    else if (this.#text.length > 2 * MOST_KEPT) this.#text = this.#text.slice(-MOST_KEPT).replace(/^.*\n?/, "");
  }

  text(): string {
    const lines = this.#text.trimEnd().split("\n");
    if (this.#hasCrashed)
      return lines
        .filter((line) => !LOG_LINE.test(line))
        .slice(0, LINES_SHOWN)
        .join("\n");
    // An entry of a log may go on over many lines, so nothing after the last one can be told apart from it.
    const isPlainLog = (line: string): boolean => LOG_LINE.test(line) && !line.startsWith("{");
    const shown = lines.some(isPlainLog) ? [] : lines.filter((line) => !LOG_LINE.test(line));
    return shown.slice(-LINES_SHOWN).join("\n");
  }
}
