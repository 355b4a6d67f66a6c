import { error } from "../syntax/diagnostic.ts";
import type { Expression, NumberLiteral } from "../syntax/tree.ts";
import { boolValue, nullValue, numberValue, stringValue } from "../values/build.ts";
import { LimitError } from "../values/limits.ts";
import { parseNumber } from "../values/number-text.ts";
import { compileCall } from "./call.ts";
import type { Compiler } from "./compiler.ts";
import { compileConditional } from "./conditional.ts";
import { compileObject, compileTuple } from "./constructors.ts";
import { compileFor } from "./for.ts";
import { constantEvaluator, type Evaluator, LimitReached, UNKNOWN } from "./frame.ts";
import { compileBinary, compileUnary } from "./operators.ts";
import { compileTemplate } from "./template.ts";
import { compileTraversal } from "./traversal.ts";

export function compile(expression: Expression, mode: Compiler["mode"]): Evaluator {
  return new ScopedCompiler(mode, new Map(), { count: 0 }).compile(expression);
}

class ScopedCompiler implements Compiler {
  readonly mode: Compiler["mode"];
  readonly #bindings: ReadonlyMap<string, number>;
  readonly #slots: { count: number };

  constructor(mode: Compiler["mode"], bindings: ReadonlyMap<string, number>, slots: { count: number }) {
    this.mode = mode;
    this.#bindings = bindings;
    this.#slots = slots;
  }

  newSlot(): number {
    return this.#slots.count++;
  }

  binding(name: string, slot: number): Compiler {
    return new ScopedCompiler(this.mode, new Map(this.#bindings).set(name, slot), this.#slots);
  }

  slotOf(name: string): number | undefined {
    return this.#bindings.get(name);
  }

  compile(expression: Expression): Evaluator {
    switch (expression.kind) {
      case "null":
        return constantEvaluator(nullValue());
      case "bool":
        return constantEvaluator(boolValue(expression.value));
      case "number":
        return compileNumber(expression);
      case "template":
        return compileTemplate(expression, this);
      case "jsonString":
        if (this.mode === "constant") return constantEvaluator(stringValue(expression.text));
        return this.compile(expression.template);
      case "identifier":
      case "attribute":
      case "index":
      case "splat":
        return compileTraversal(expression, this);
      case "call":
        return compileCall(expression, this);
      case "tuple":
        return compileTuple(expression, this);
      case "object":
        return compileObject(expression, this);
      case "for":
        return compileFor(expression, this);
      case "conditional":
        return compileConditional(expression, this);
      case "binary":
        return compileBinary(expression, this);
      case "unary":
        return compileUnary(expression, this);
      case "parentheses":
        return this.compile(expression.inner);
      case "invalid":
        return (frame) => {
          for (const diagnostic of expression.diagnostics) frame.fail(() => diagnostic);
          return UNKNOWN;
        };
    }
  }
}

function compileNumber({ text, range }: NumberLiteral): Evaluator {
  try {
    const number = parseNumber(text);
    if (number !== undefined) return constantEvaluator(numberValue(number));
  } catch (thrown) {
    throw thrown instanceof LimitError ? new LimitReached(thrown.message, range) : thrown;
  }
  const hint = "Write it as 12, 1.5 or 2e6, or put it in quotes if it is text.";
  return (frame) => frame.fail(() => error("Invalid number", "This is not a number.", range, hint));
}
