import { RpcError } from "../../proto/service.ts";
import { EngineError } from "../engine/monitor.ts";
import { type Diagnostic, DiagnosticError } from "../syntax/diagnostic.ts";
import { renderDiagnostic } from "../syntax/render.ts";
import { VERSION } from "./version.ts";

/** A diagnostic as the engine should print it, after its own "error: " or "warning: ". */
export function diagnosticText(diagnostic: Diagnostic): string {
  return renderDiagnostic(diagnostic, { bare: true });
}

/** What to tell the user of an exception that reached the edge. */
export function describeError(cause: unknown): string {
  if (cause instanceof DiagnosticError) return cause.diagnostics.map(diagnosticText).join("\n\n");
  if (cause instanceof EngineError || cause instanceof RpcError) return cause.message;
  if (cause instanceof Error && "syscall" in cause) return cause.message;
  return `pulumi-hcl ${VERSION} hit an internal error. This is a bug; please report it.\n${describeBug(cause)}`;
}

function describeBug(cause: unknown): string {
  if (!(cause instanceof Error)) return `A ${typeof cause} was thrown.`;
  const { name, message, stack = "" } = cause;
  // These quote the input that they refused, which may be a secret.
  const summary = "code" in cause ? String(cause.code) : cause instanceof SyntaxError ? "invalid input" : message;
  const frames = stack.slice(stack.indexOf(message) + message.length).match(/^ +at .*$/gm) ?? [];
  return [`${name}: ${summary}`, ...frames].join("\n");
}
