import { relative, sep } from "node:path";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { renderDiagnostics } from "../syntax/render.ts";
import type { SourceFile } from "../syntax/source.ts";
import { memoizeWeakly, remembered } from "../values/memoize.ts";
import { type CommandContext, usesColor } from "./command.ts";

export function printDiagnostics(diagnostics: readonly Diagnostic[], context: CommandContext): void {
  if (diagnostics.length === 0) return;
  context.stderr.write(`${renderDiagnostics(diagnostics, { color: usesColor(context.stderr, context) })}\n`);
}

/** Each copy of a file has its lines counted anew, so its diagnostics share one. */
const renamings = memoizeWeakly((_: SourceFile) => new Map<string, SourceFile>());

/** With its file called by the path from a directory. */
export function namedFrom(directory: string, diagnostic: Diagnostic): Diagnostic {
  const { range } = diagnostic;
  if (range?.file.path === undefined) return diagnostic;
  const name = relative(directory, range.file.path).split(sep).join("/");
  const file = remembered(renamings(range.file), name, () => ({ ...range.file, name }));
  return { ...diagnostic, range: { ...range, file } };
}
