import type { Diagnostic } from "../syntax/diagnostic.ts";
import { renderDiagnostics } from "../syntax/render.ts";
import { type CommandContext, usesColor } from "./command.ts";

export function printDiagnostics(diagnostics: readonly Diagnostic[], context: CommandContext): void {
  if (diagnostics.length === 0) return;
  context.stderr.write(`${renderDiagnostics(diagnostics, { color: usesColor(context.stderr, context) })}\n`);
}
