// The results as `terraform test` prints them.

import type { RenderOptions } from "../../syntax/render.ts";
import { renderDiagnostic } from "../../syntax/render.ts";
import {
  countOf,
  type FileResult,
  type Leftovers,
  type Status,
  type TestDiagnostic,
  type TestEvent,
  worstOf,
} from "../results.ts";
import { snapshotText } from "./snapshot.ts";

export interface TextOptions {
  readonly verbose: boolean;
  readonly color: { readonly stdout: boolean; readonly stderr: boolean };
}

/** Whole lines for each stream. */
export interface Printout {
  readonly stdout?: string;
  readonly stderr?: string;
}

const STYLES = { pass: "32", fail: "31", error: "31", skip: "37" };

export function eventText(event: TestEvent, { verbose, color }: TextOptions): Printout {
  const problems = (diagnostics: readonly TestDiagnostic[]): string | undefined =>
    diagnostics.length === 0 ? undefined : `\n${diagnosticsText(diagnostics, { color: color.stderr })}\n\n`;
  switch (event.kind) {
    case "diagnostics":
      return { stderr: problems(event.diagnostics) };
    case "file started":
      return { stdout: `${event.file}... in progress\n` };
    case "run ended": {
      const { name, status, snapshot, diagnostics } = event.result;
      const shown = verbose && snapshot ? `\n${snapshotText(snapshot)}\n\n` : "";
      return {
        stdout: `  run "${name}"... ${statusText(status, color.stdout)}\n${shown}`,
        stderr: problems(diagnostics),
      };
    }
    case "teardown":
      return { stdout: `${event.file}... tearing down\n` };
    case "leftovers":
      return { stderr: `${leftoversText(event.file, event.leftovers)}\n\n` };
    case "file ended":
      return { stdout: `${event.result.name}... ${statusText(event.result.status, color.stdout)}\n` };
    case "ended":
      return { stdout: `\n${summaryText(event.results, color.stdout)}\n` };
    default:
      return {};
  }
}

export function statusText(status: Status, color = false): string {
  return painted(status === "error" ? "fail" : status, status, color);
}

export function summaryText(results: readonly FileResult[], color = false): string {
  const status = worstOf(results);
  const skipped = countOf("skip", results);
  const counts = `${countOf("pass", results)} passed, ${countOf("fail", results) + countOf("error", results)} failed`;
  if (status === "skip") return `Executed 0 tests, ${skipped} skipped.`;
  const verdict = painted(status === "pass" ? "Success!" : "Failure!", status, color);
  return `${verdict} ${counts}${skipped > 0 ? `, ${skipped} skipped` : ""}.`;
}

export function leftoversText(file: string, { resources, command, directory }: Leftovers): string {
  return [
    `The resources that ${file} made could not all be destroyed${resources.length > 0 ? ". These are left:" : "."}`,
    ...resources.map((resource) => `  - ${resource}`),
    "",
    `Their state is kept in ${directory}. To finish, run this and then delete that directory:`,
    `  ${command}`,
  ].join("\n");
}

export function diagnosticsText(diagnostics: readonly TestDiagnostic[], options: RenderOptions = {}): string {
  return diagnostics.map((diagnostic) => diagnosticText(diagnostic, options)).join("\n\n");
}

function diagnosticText(diagnostic: TestDiagnostic, options: RenderOptions): string {
  const { values = [], difference, detail, hint } = diagnostic;
  const notes = [
    ...values.map(({ traversal, statement }) => `${traversal} ${statement}`),
    ...(difference ? ["Diff:", "--- left", "+++ right", ...difference] : []),
  ];
  const head = renderDiagnostic({ ...diagnostic, detail: "", hint: undefined }, options);
  const box = notes.length > 0 ? ["    ├────────────────", ...notes.map((note) => `    │ ${note}`)] : [];
  return [[head, ...box].join("\n"), detail, hint].filter(Boolean).join("\n\n");
}

function painted(text: string, status: Status, color: boolean): string {
  return color ? `\u001b[${STYLES[status]}m${text}\u001b[0m` : text;
}
