import { checkReference } from "../../config/checks/references.ts";
import { EarlyScope } from "../../config/early-scope.ts";
import type { LoadedProgram } from "../../config/load.ts";
import { asLimit, evaluate } from "../../eval/evaluate.ts";
import { referencesOf } from "../../eval/references.ts";
import type { Reference, Scope } from "../../eval/scope.ts";
import type { FunctionContext } from "../../functions/function.ts";
import { type Diagnostic, hasErrors } from "../../syntax/diagnostic.ts";
import { parseExpression } from "../../syntax/parse.ts";
import type { Expression } from "../../syntax/tree.ts";
import { stringValue, unknownValue } from "../../values/build.ts";
import { withinMemoryLimit } from "../../values/memory.ts";
import { showValue } from "../../values/show.ts";
import { STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";

export interface Answer {
  /** Both are absent when there is an error. */
  readonly value?: Value;
  readonly shown?: string;
  readonly diagnostics: readonly Diagnostic[];
}

/** Evaluates expressions in a root module, with no stack: whatever only a deployment would tell is unknown. */
export class ConsoleSession {
  readonly #program: LoadedProgram;
  readonly #context: FunctionContext;
  #moduleScope: EarlyScope;

  constructor(program: LoadedProgram, context: FunctionContext) {
    this.#program = program;
    this.#context = context;
    this.#moduleScope = this.#newModuleScope();
  }

  answer(text: string): Answer {
    // A heredoc ends with a line break.
    const parsed = parseExpression({ name: "<console>", text: `${text}\n` });
    const diagnostics = [...parsed.diagnostics];
    for (const reference of referencesOf(parsed.expression, diagnostics)) {
      const problem = checkReference(reference, this.#program.tree.module);
      if (problem !== undefined) diagnostics.push(problem);
    }
    if (hasErrors(diagnostics)) return { diagnostics };
    const value = this.#evaluate(parsed.expression, diagnostics);
    if (hasErrors(diagnostics)) return { diagnostics };
    try {
      return { value, shown: withinMemoryLimit(() => showValue(value)), diagnostics };
    } catch (thrown) {
      return { diagnostics: [...diagnostics, asLimit(thrown, parsed.expression).diagnostic] };
    }
  }

  /** The references that the module offers, for completion. */
  names(): string[] {
    const { variables, locals, moduleCalls, resources } = this.#program.tree.module;
    const prefixed = (prefix: string, names: Iterable<string>): string[] => Array.from(names, (name) => prefix + name);
    return [
      ...prefixed("var.", variables.keys()),
      ...prefixed("local.", locals.keys()),
      ...prefixed("module.", moduleCalls.keys()),
      ...resources.keys(),
    ];
  }

  #evaluate(expression: Expression, diagnostics: Diagnostic[]): Value {
    const moduleScope = this.#moduleScope;
    const scope: Scope = {
      context: this.#context,
      lookUp: (reference, problems) => moduleScope.lookUp(reference, problems),
      findFunction: (name) => (this.#mayHaveFunction(name) ? moduleScope.findFunction(name) : undefined),
    };
    const value = evaluate(expression, scope, diagnostics);
    for (const problem of moduleScope.problems) diagnostics.push(problem);
    // A local that failed is remembered as unknown, and must fail again the next time it is asked for.
    if (moduleScope.problems.length > 0) this.#moduleScope = this.#newModuleScope();
    return value;
  }

  #mayHaveFunction(name: string): boolean {
    const [, provider = ""] = name.split("::");
    return this.#program.tree.module.settings.requiredProviders.has(provider);
  }

  #newModuleScope(): EarlyScope {
    return new EarlyScope(this.#program.tree.module, this.#context, (reference) => this.#lookUp(reference));
  }

  #lookUp(reference: Reference): Value | undefined {
    switch (reference.kind) {
      case "variable":
        return this.#program.rootValues.get(reference.name)?.value;
      case "path":
        return stringValue(reference.name === "cwd" ? this.#context.baseDirectory : ".");
      case "terraform":
        return reference.name === "workspace" ? stringValue("default") : undefined;
      case "pulumi":
        return reference.name === "module" ? undefined : unknownValue(STRING);
      default:
        return undefined;
    }
  }
}
