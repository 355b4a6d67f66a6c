import type { Range } from "./source.ts";

/** A problem, kept as data until the edge prints it. It never holds a sensitive value. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** A few words without a full stop: "Unsupported attribute". */
  readonly summary: string;
  /** Whole sentences that say what is wrong. */
  readonly detail: string;
  readonly range?: Range;
  /** What to do about it, or "Did you mean …?". */
  readonly hint?: string;
  /** The instance it is about: `module.net.aws_subnet.private[0]`. */
  readonly address?: string;
  /** For a condition that is false, what it is a condition of: `var.size`, `module.net.aws_subnet.private[0]`. */
  readonly checked?: string;
}

export function error(summary: string, detail: string, range?: Range, hint?: string): Diagnostic {
  return { severity: "error", summary, detail, range, hint };
}

export function warning(summary: string, detail: string, range?: Range, hint?: string): Diagnostic {
  return { severity: "warning", summary, detail, range, hint };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

/** Keeps the first of the diagnostics that say the same of one place. An error takes the place of a warning. */
export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const kept = new Map<string, Diagnostic>();
  for (const diagnostic of diagnostics) {
    const { severity, range, summary, detail } = diagnostic;
    const key = `${range?.file.name}:${range?.start}:${summary}:${detail}`;
    const earlier = kept.get(key);
    if (!earlier || (earlier.severity === "warning" && severity === "error")) kept.set(key, diagnostic);
  }
  return [...kept.values()];
}

/** Carries a user's mistake out of work that cannot go on. Any other exception is a bug of ours. */
export class DiagnosticError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: Diagnostic | readonly Diagnostic[]) {
    const all = "summary" in diagnostics ? [diagnostics] : diagnostics;
    super(all.map(({ summary, detail }) => `${summary}: ${detail}`).join("\n"));
    this.diagnostics = all;
  }
}

/** For a `catch`: adds a user's mistake to the diagnostics, and throws anything else again. */
export function collectThrown(cause: unknown, diagnostics: Diagnostic[]): void {
  if (!(cause instanceof DiagnosticError)) throw cause;
  for (const diagnostic of cause.diagnostics) diagnostics.push(diagnostic);
}
