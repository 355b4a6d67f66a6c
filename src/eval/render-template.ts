import type { FunctionContext, TemplateSource } from "../functions/function.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import { parseTemplate } from "../syntax/parse.ts";
import { placeOf, type Range } from "../syntax/source.ts";
import { didYouMeanKey } from "../syntax/suggest.ts";
import type { Identifier } from "../syntax/tree.ts";
import type { Value } from "../values/value.ts";
import { compile } from "./compile.ts";
import { type Evaluator, Frame, LimitReached, UNKNOWN } from "./frame.ts";
import { visitFreeNames } from "./references.ts";

/** How many templates may be rendered inside one another. */
const MAX_TEMPLATE_DEPTH = 100;

/** What a template inside a template counts as, in loop rounds. It stops those that multiply without going deep. */
const NESTED_TEMPLATE_COST = 100;

export interface Caller {
  readonly frame: Frame;
  readonly range: Range;
  /** Some of the variables may be sensitive, though the function has taken their marks off. */
  readonly secret: boolean;
}

interface CompiledTemplate {
  readonly name: string;
  readonly evaluator: Evaluator;
  /** The first use of each variable. */
  readonly uses: readonly Identifier[];
}

/** By text, for as long as the run lasts. */
const templatesByRun = new WeakMap<FunctionContext, Map<string, CompiledTemplate>>();

/** Evaluates the text of a template with these variables. Throws a `DiagnosticError`. */
export function renderTemplate(source: TemplateSource, variables: ReadonlyMap<string, Value>, caller: Caller): Value {
  if (caller.frame.templateDepth >= MAX_TEMPLATE_DEPTH) {
    const detail = `Templates may include one another at most ${MAX_TEMPLATE_DEPTH} levels deep.`;
    throw new LimitReached(
      detail,
      caller.range,
      "Both sides of an if are evaluated, so only a for can end a recursion.",
    );
  }
  if (caller.frame.templateDepth > 0) caller.frame.spend(NESTED_TEMPLATE_COST, caller.range);
  try {
    return render(compiled(source, caller.frame.scope.context), variables, caller);
  } catch (thrown) {
    // Even a name in a message could be a piece of the secret.
    const mayReveal = source.secret || caller.frame.secret;
    if (!mayReveal || !(thrown instanceof DiagnosticError)) throw thrown;
    const detail = "The template has an error, which is not shown since it could reveal a sensitive value.";
    throw new DiagnosticError(
      error("Invalid template", detail, caller.range, "Try it with text that is not sensitive."),
    );
  }
}

function compiled(source: TemplateSource, run: FunctionContext): CompiledTemplate {
  if (source.secret) return compileSource(source);
  const templates = templatesByRun.get(run) ?? new Map<string, CompiledTemplate>();
  const known = templates.get(source.text);
  if (known?.name === source.name) return known;
  const template = compileSource(source);
  templatesByRun.set(run, templates.set(source.text, template));
  return template;
}

function compileSource(source: TemplateSource): CompiledTemplate {
  const { expression, diagnostics } = parseTemplate(source);
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  const uses = new Map<string, Identifier>();
  const onName = (root: Identifier): void => void uses.set(root.name, uses.get(root.name) ?? root);
  visitFreeNames(expression, [], { onName, diagnostics: [] });
  return { name: source.name, evaluator: compile(expression, "module"), uses: [...uses.values()] };
}

function render({ evaluator, uses }: CompiledTemplate, variables: ReadonlyMap<string, Value>, caller: Caller): Value {
  const missing = uses.filter(({ name }) => !variables.has(name));
  if (missing.length > 0) throw new DiagnosticError(missing.map((use) => missingVariable(use, variables, caller)));
  const { scope, diagnostics } = caller.frame;
  const findFunction = scope.findFunction?.bind(scope);
  const inside = { context: scope.context, symbols: variables, lookUp: (): Value => UNKNOWN, findFunction };
  const frame = new Frame(inside, diagnostics, caller.frame);
  frame.secret = caller.secret;
  return frame.valueOrThrow(evaluator);
}

function missingVariable(
  { name, range }: Identifier,
  variables: ReadonlyMap<string, Value>,
  caller: Caller,
): Diagnostic {
  const suggestion = caller.secret ? undefined : didYouMeanKey(name, variables);
  return error(
    "Missing template variable",
    `The template uses "${name}", which the call at ${placeOf(caller.range)} does not give it.`,
    range,
    suggestion ?? "A template sees only the variables in the call's second argument. Add it there.",
  );
}
