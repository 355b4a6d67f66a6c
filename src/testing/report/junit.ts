// The results as `terraform test -junit-xml` writes them.
import { countOf, type FileResult, type RunResult } from "../results.ts";
import { diagnosticsText } from "./text.ts";

export function junitXml(results: readonly FileResult[]): string {
  const lines = ["<testsuites>", ...results.flatMap(suiteLines), "</testsuites>"];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join("\n")}\n`;
}

function suiteLines(file: FileResult): string[] {
  const { name, runs } = file;
  const [skipped, failures, errors] = (["skip", "fail", "error"] as const).map((status) => countOf(status, [file]));
  const cases = runs.flatMap((run) => {
    const { startedAt, milliseconds } = run;
    const times = run.status === "skip" ? {} : { time: milliseconds / 1000, timestamp: startedAt.toISOString() };
    return [
      `    ${tag("testcase", { name: run.name, classname: name, ...times })}`,
      ...verdictLines(run),
      "    </testcase>",
    ];
  });
  return [`  ${tag("testsuite", { name, tests: runs.length, skipped, failures, errors })}`, ...cases, "  </testsuite>"];
}

function verdictLines({ status, diagnostics }: RunResult): string[] {
  const element = (name: string, message?: string): string[] => [
    `      ${tag(name, { message })}${escaped(diagnosticsText(diagnostics))}</${name}>`,
  ];
  const first = diagnostics.find(({ severity }) => severity === "error");
  if (status === "skip") return element("skipped", "Skipped after an error or an interrupt");
  if (status === "fail") return element("failure", first?.detail);
  if (status === "error") return element("error", first?.summary);
  return diagnostics.length > 0 ? element("system-err") : [];
}

function tag(name: string, attributes: Readonly<Record<string, string | number | undefined>>): string {
  const present = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${present.map(([key, value]) => ` ${key}="${escaped(String(value)).replaceAll('"', "&quot;")}"`).join("")}>`;
}

/** XML has no way to write most control characters. */
function escaped(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
  return text.replace(/[&<>]|(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (character) => entities[character] ?? "\ufffd");
}
