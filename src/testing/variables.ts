import type { RootValue } from "../config/load.ts";
import type { Module, Variable } from "../config/model.ts";
import { conceal } from "../config/secrets.ts";
import { prepareVariable } from "../config/variables.ts";
import { evaluate } from "../eval/evaluate.ts";
import type { Reference, Scope } from "../eval/scope.ts";
import type { FunctionContext } from "../functions/function.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { Attribute } from "../syntax/tree.ts";
import { unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import { nameAfter, onlyVariablesAndRuns } from "./files/check.ts";
import type { RunBlock, TestFile } from "./files/model.ts";
import { evaluateOutsideValue, type OutsideValues } from "./outside-values.ts";

/** What the run blocks of one file share. */
export interface FileValues {
  readonly file: TestFile;
  readonly outside: OutsideValues;
  /** The outputs of each run block so far. */
  readonly outputs: ReadonlyMap<string, Value>;
  readonly context: FunctionContext;
  /** The variables of the module under test. */
  readonly declared: ReadonlyMap<string, Variable>;
  /** The file's variables that have been evaluated, so that one with `uuid()` is the same in every run block. */
  readonly evaluated: Map<Attribute, Value>;
}

/** The levels at which a variable can be set, from the one that wins. */
const RUN = 0;
const FILE = 1;
const OUTSIDE = 2;

interface Given {
  readonly value: Value;
  readonly range?: Range;
}

/** The variables that one run block sees. Each is evaluated when it is first needed. */
export class RunVariables {
  readonly #shared: FileValues;
  readonly #module: Module;
  readonly #levels: readonly ReadonlyMap<string, Attribute>[];
  readonly #evaluated = new Map<Attribute, Value>();
  readonly #underway = new Set<Attribute>();

  constructor(shared: FileValues, block: RunBlock, module: Module) {
    this.#shared = shared;
    this.#module = module;
    this.#levels = [block.variables, shared.file.variables];
    for (const { name, expression } of this.#levels.flatMap((level) => [...level.values()])) {
      if (this.#isSecret(name)) conceal(expression.range);
    }
  }

  /** The value of each variable of the module, as the program is given it. */
  rootValues(diagnostics: Diagnostic[]): Map<string, RootValue> {
    for (const name of this.#levels[RUN]?.keys() ?? []) this.#find(name, RUN, diagnostics);
    const values = new Map<string, RootValue>();
    for (const [name, variable] of this.#module.variables) {
      const given = this.#find(name, RUN, diagnostics);
      const range = given?.range ?? variable.range;
      const problems: Diagnostic[] = [];
      values.set(name, { value: prepareVariable(variable, given?.value, range, problems), range });
      const hint = "Set it in a variables block, or with --var.";
      diagnostics.push(...problems.map((problem) => (given ? problem : { ...problem, hint })));
    }
    return values;
  }

  /** For assertions and mocks. */
  get runScope(): Scope {
    return this.#scope(RUN);
  }

  /** For the file's `provider` blocks. */
  get fileScope(): Scope {
    return this.#scope(FILE);
  }

  /** An expression sees the levels below its own first, so that `name = "${var.name}-x"` builds on the outer one. */
  #scope(level: number, own = level): Scope {
    const lookUp = (reference: Reference, diagnostics: Diagnostic[]): Value => {
      const run = nameAfter("run", reference);
      const value =
        reference.kind === "variable"
          ? this.#variable(reference.name, [level, own], diagnostics)
          : this.#shared.outputs.get(run ?? "");
      if (!value) diagnostics.push(unavailable(reference));
      return value ?? unknownValue();
    };
    return { context: this.#shared.context, lookUp };
  }

  #variable(name: string, [level, own]: [number, number], diagnostics: Diagnostic[]): Value | undefined {
    const given = this.#find(name, level, diagnostics) ?? this.#find(name, own, diagnostics);
    const value = given?.value ?? this.#module.variables.get(name)?.default;
    // As in Terraform, a value that is written in the test file is not secret while other variables are made from it.
    const isWritten = level !== own && given?.range !== undefined;
    return value && withMarks(value, this.#isSecret(name) && !isWritten ? SENSITIVE : undefined);
  }

  #find(name: string, from: number, diagnostics: Diagnostic[]): Given | undefined {
    for (let level = from; level < OUTSIDE; level++) {
      const attribute = this.#levels[level]?.get(name);
      if (attribute && !this.#underway.has(attribute)) {
        return { value: this.#evaluate(attribute, level, diagnostics), range: attribute.expression.range };
      }
    }
    const { outside, file, declared } = this.#shared;
    const given = outside.get(name);
    const own = file.declarations.get(name);
    const variable = own ?? this.#module.variables.get(name) ?? declared.get(name);
    const value = given && evaluateOutsideValue(name, given, variable, diagnostics);
    return own ? { value: prepareVariable(own, value, own.range, diagnostics) } : value && { value };
  }

  #evaluate(attribute: Attribute, level: number, diagnostics: Diagnostic[]): Value {
    const evaluated = level === FILE ? this.#shared.evaluated : this.#evaluated;
    const known = evaluated.get(attribute);
    if (known) return known;
    const problems: Diagnostic[] = [];
    this.#underway.add(attribute);
    const value = evaluate(attribute.expression, this.#scope(level + 1, level), problems);
    this.#underway.delete(attribute);
    if (problems.length === 0 && !isWhollyKnown(value)) {
      const detail = `The value of "${attribute.name}" comes from an output that a plan has left unknown.`;
      const hint = "Use command = apply in the run block that it comes from.";
      problems.push(error("Reference to unknown value", detail, attribute.expression.range, hint));
    }
    diagnostics.push(...problems);
    if (problems.length === 0) evaluated.set(attribute, value);
    return value;
  }

  #isSecret(name: string): boolean {
    const variable = this.#module.variables.get(name);
    return variable !== undefined && (variable.sensitive || variable.ephemeral);
  }
}

function unavailable(reference: Reference): Diagnostic {
  const { range } = reference;
  if (reference.kind === "variable") {
    const hint = "Set it in a variables block, or with --var.";
    return error("Unavailable variable", `The variable "${reference.name}" is given no value.`, range, hint);
  }
  const run = nameAfter("run", reference);
  if (run === undefined) return onlyVariablesAndRuns(reference);
  return error("Unavailable run block", `No run block "${run}" has run before this one.`, range);
}
