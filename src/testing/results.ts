import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Value } from "../values/value.ts";
import type { Command } from "./files/model.ts";
import type { Instance } from "./state.ts";

/** After an `error` the rest of the file is skipped. After a `fail`, which is a false assertion, it goes on. */
export type Status = "skip" | "pass" | "fail" | "error";

export interface TestDiagnostic extends Diagnostic {
  /** What a false assertion has read. */
  readonly values?: readonly { readonly traversal: string; readonly statement: string }[];
  /** For a false `==`, the lines in which its sides differ, and those around them. */
  readonly difference?: readonly string[];
}

/** The plan or the state that a run block's assertions saw. */
export interface Snapshot {
  readonly command: Command;
  readonly instances: readonly Instance[];
  readonly outputs: ReadonlyMap<string, Value>;
}

export interface RunOutcome {
  readonly status: Status;
  readonly diagnostics: readonly TestDiagnostic[];
  readonly snapshot?: Snapshot;
}

export interface RunResult extends RunOutcome {
  readonly name: string;
  readonly startedAt: Date;
  readonly milliseconds: number;
}

export interface FileResult {
  readonly name: string;
  readonly status: Status;
  readonly runs: readonly RunResult[];
}

/** Real resources that could not be destroyed. */
export interface Leftovers {
  /** Their addresses, or where those are not known their names in the stack. */
  readonly resources: readonly string[];
  /** A shell command that destroys them. */
  readonly command: string;
  readonly directory: string;
}

/** What a suite tells as it goes. */
export type TestEvent =
  | { readonly kind: "found"; readonly files: ReadonlyMap<string, readonly string[]> }
  | { readonly kind: "diagnostics"; readonly diagnostics: readonly Diagnostic[]; readonly file?: string }
  | { readonly kind: "file started" | "teardown"; readonly file: string }
  | { readonly kind: "run started"; readonly file: string; readonly run: string }
  | { readonly kind: "run ended"; readonly file: string; readonly result: RunResult }
  | { readonly kind: "leftovers"; readonly file: string; readonly leftovers: Leftovers }
  | { readonly kind: "file ended"; readonly result: FileResult }
  | { readonly kind: "ended"; readonly results: readonly FileResult[] };

const BY_SEVERITY: readonly Status[] = ["error", "fail", "pass", "skip"];

/** The worst of them. Nothing at all has passed. */
export function worstOf(results: readonly { readonly status: Status }[]): Status {
  return BY_SEVERITY.find((status) => results.some((result) => result.status === status)) ?? "pass";
}

export function countOf(status: Status, files: readonly FileResult[]): number {
  return files.flatMap(({ runs }) => runs).filter((run) => run.status === status).length;
}
