import { evaluate } from "../eval/evaluate.ts";
import { relativeFrom } from "../functions/files/paths.ts";
import type { FunctionContext } from "../functions/function.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import type { Expression } from "../syntax/tree.ts";
import { stringValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isEphemeral, isSensitive } from "../values/marking.ts";
import { STRING } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { EarlyScope } from "./early-scope.ts";
import type { Module, ModuleCall, ModuleTree } from "./model.ts";
import type { FetchedModule } from "./module-source.ts";
import { prepareVariable } from "./variables.ts";

export interface Surroundings {
  readonly context: FunctionContext;
  /** What `pulumi.stack` and its siblings are in a module's source. Without it they are unknown. */
  readonly stack?: { readonly project: string; readonly stack: string; readonly organization: string };
  /** Set when the root module is itself fetched, for a caller in the context's base directory. */
  readonly fetched?: Partial<FetchedModule> & { readonly source: string };
}

type Variables = (name: string) => Value | undefined;

/** The scope of one call of a module, which knows all that follows from the root's values alone. */
export function scopeOfCall(
  { module, copy }: Pick<ModuleTree, "module" | "copy">,
  root: Module,
  variables: Variables,
  { context, stack, fetched }: Surroundings,
): EarlyScope {
  const relative = ({ directory }: Module): string => relativeFrom(context.baseDirectory, directory);
  const fixedText = (name: string): string | undefined =>
    new Map([
      ["path.module", copy ?? relative(module)],
      ["path.root", fetched ? "." : relative(root)],
      ["path.cwd", context.baseDirectory],
      ["pulumi.project", stack?.project],
      ["pulumi.organization", stack?.organization],
      ["pulumi.stack", stack?.stack],
      ["terraform.workspace", stack?.stack],
    ]).get(name);
  return new EarlyScope(module, context, (reference) => {
    const { kind } = reference;
    if (kind === "variable") return variables(reference.name);
    if (kind !== "path" && kind !== "pulumi" && kind !== "terraform") return undefined;
    const text = fixedText(`${kind}.${reference.name}`);
    return text === undefined ? undefined : stringValue(text);
  });
}

/** The variables of a called module, each evaluated in its caller's scope when it is first needed. */
export function variablesOfCall(call: ModuleCall, called: Module, callerScope: EarlyScope): Variables {
  const values = new Map<string, Value>();
  return (name) => {
    const variable = called.variables.get(name);
    if (!variable) return undefined;
    const input = call.inputs.get(name)?.expression;
    // Problems with inputs are reported with all the others, by the checks and by the run.
    const value =
      values.get(name) ?? prepareVariable(variable, input && evaluate(input, callerScope, []), call.range, []);
    values.set(name, value);
    return value;
  };
}

/**
 * Evaluates an argument that is needed before the program runs. Undefined when it is unknown. Throws a
 * `DiagnosticError`.
 */
export function earlyText(expression: Expression, what: string, scope: EarlyScope): string | null | undefined {
  const problems: Diagnostic[] = [];
  const value = evaluate(expression, scope, problems);
  if (hasErrors(problems) || expression.kind === "invalid") throw new DiagnosticError(problems);
  if (value.kind === "unknown" && hasErrors(scope.problems)) throw new DiagnosticError(scope.problems);
  const invalid = (problem: string): Error =>
    new DiagnosticError(error(`Invalid ${what}`, `The ${what} ${problem}.`, expression.range));
  if (isSensitive(value) || isEphemeral(value)) {
    throw invalid("is shown and stored, so it cannot come from a sensitive or ephemeral value");
  }
  const text = tryConvert(value, STRING);
  if (!text) throw invalid("must be a string");
  if (text.kind === "string") return text.value;
  return text.kind === "null" ? null : undefined;
}
