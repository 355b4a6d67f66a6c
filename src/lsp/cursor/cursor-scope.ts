import { addressOfReference } from "../../config/checks/references.ts";
import type { Resource } from "../../config/model.ts";
import { chainOf } from "../../eval/chain.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { readReference } from "../../eval/read-reference.ts";
import type { Reference, Scope } from "../../eval/scope.ts";
import type { Shape } from "../../schema/shape.ts";
import { parseExpression } from "../../syntax/parse.ts";
import { asKeyword } from "../../syntax/static.ts";
import type { Expression, SplatStep } from "../../syntax/tree.ts";
import { nameAfter } from "../../testing/files/check.ts";
import { objectValue, unknownValue } from "../../values/build.ts";
import { hasDynamicType } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import { NUMBER, STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { ModuleNode } from "../workspace/program.ts";
import { anyElement, anyKey, attributeOf } from "./elements.ts";
import type { OfflineValues } from "./offline-values.ts";
import type { OpenBlock, Situation } from "./situation.ts";
import { addressOf, attributesOf, isMode, shapeWithin } from "./types.ts";

/** How many locals are followed to find out what a collection holds. */
const MOST_STEPS = 20;

type Symbols = ReadonlyMap<string, Value>;

export function expressionOf(text: string): Expression {
  return parseExpression({ name: "", text }).expression;
}

export function argumentOf(block: OpenBlock | undefined, name: string): Expression | undefined {
  return block?.body?.attributes.find((attribute) => attribute.name === name)?.expression;
}

/** The names in sight at the cursor. A loop variable, `each` and `self` stand for any of their values. */
export class CursorScope {
  /** The loop variables, and the iterators of `dynamic` blocks. */
  readonly symbols = new Map<string, Value>();
  readonly #values: OfflineValues;
  readonly #node: ModuleNode;
  readonly #owner: OpenBlock | undefined;
  #each: Value | undefined;

  constructor(values: OfflineValues, node: ModuleNode, { blocks, loops }: Pick<Situation, "blocks" | "loops">) {
    this.#values = values;
    this.#node = node;
    this.#owner = blocks[0];
    for (const [depth, block] of blocks.entries()) {
      if (block.type !== "dynamic" || depth === blocks.length - 1) continue;
      const iterator = argumentOf(block, "iterator");
      this.symbols.set((iterator && asKeyword(iterator)) ?? block.labels[0] ?? "", this.#iteration(block));
    }
    for (const { collection, ...names } of loops) this.#bind(this.symbols, names, expressionOf(collection), MOST_STEPS);
  }

  evaluate(expression: Expression, symbols: Symbols = this.symbols): Value {
    const module = this.#values.scopeOf(this.#node);
    const scope: Scope = {
      context: module.context,
      symbols,
      lookUp: (reference, diagnostics) => this.#lookUp(reference) ?? module.lookUp(reference, diagnostics),
      findFunction: (name) => module.findFunction(name),
    };
    return evaluate(expression, scope, []);
  }

  /**
   * What a dot after the expression reads from. Where evaluation finds no type, any element stands for the one meant.
   */
  subjectOf(expression: Expression, symbols: Symbols = this.symbols, steps = MOST_STEPS): Value {
    if (expression.kind === "splat")
      return expression.steps.reduce(afterStep, this.#elementOf(expression.source, symbols, steps));
    const value = this.evaluate(expression, symbols);
    if (!hasDynamicType(value)) return value;
    if (expression.kind === "attribute")
      return attributeOf(this.subjectOf(expression.object, symbols, steps), expression.name);
    return expression.kind === "index" ? this.#elementOf(expression.collection, symbols, steps) : value;
  }

  /** What a schema says of a chain that starts at a resource or at `self`. */
  shapeOf(expression: Expression): Shape | undefined {
    const { source, steps } = chainOf(expression);
    const read =
      source.kind === "identifier" && !this.symbols.has(source.name) ? readReference(source, steps) : undefined;
    const resource = read && this.#resourceOf(read.reference);
    const type = resource && this.#values.typeOf(this.#node, resource);
    if (!type) return undefined;
    const isWhole = read.reference.kind !== "self" && resource.repetition && resource.repetition.kind !== "enabled";
    const instance = attributesOf(type);
    return steps.slice(read.length).reduce(shapeAfterStep, isWhole ? { kind: "map", element: instance } : instance);
  }

  #resourceOf(reference: Reference): Resource | undefined {
    const { resources } = this.#node.loaded.module;
    if ("type" in reference) return resources.get(addressOfReference(reference));
    const { type: mode, labels: [type = "", name = ""] = [] } = this.#owner ?? {};
    return reference.kind === "self" && isMode(mode) ? resources.get(addressOf(mode, type, name)) : undefined;
  }

  #lookUp(reference: Reference): Value | undefined {
    // To the language, a test's `output.url` is a resource.
    const output =
      this.#owner?.type === "run" && this.#node.loaded.module.outputs.get(nameAfter("output", reference) ?? "");
    if (output) return this.#values.outputOf(this.#node, output);
    if (reference.kind === "count") return unknownValue(NUMBER);
    if (reference.kind === "each") {
      if (!this.#each) {
        // A for_each that uses each would otherwise never end.
        this.#each = unknownValue();
        this.#each = this.#iteration(this.#owner);
      }
      return reference.name === "key" ? unknownValue(STRING) : attributeOf(this.#each, reference.name);
    }
    const own = reference.kind === "self" ? this.#resourceOf(reference) : undefined;
    return own && this.#values.instanceOf(this.#node, own);
  }

  #iteration(block: OpenBlock | undefined): Value {
    const collection = argumentOf(block, "for_each");
    const symbols = new Map(this.symbols);
    if (collection) this.#bind(symbols, { keyName: "key", valueName: "value" }, collection, MOST_STEPS);
    return objectValue(["key", "value"].map((name) => [name, (collection && symbols.get(name)) ?? unknownValue()]));
  }

  #bind(
    symbols: Map<string, Value>,
    names: { keyName?: string; valueName: string },
    collection: Expression,
    steps: number,
  ): void {
    const key = anyKey(this.evaluate(collection, symbols));
    symbols.set(names.valueName, this.#elementOf(collection, symbols, steps));
    if (names.keyName !== undefined) symbols.set(names.keyName, key);
  }

  /** A loop over an unknown has no type, so its elements are found from how it is written. */
  #elementOf(collection: Expression, symbols: Symbols, steps: number): Value {
    if (steps === 0) return unknownValue();
    const whole =
      collection.kind === "splat" ? this.evaluate(collection, symbols) : this.subjectOf(collection, symbols, steps - 1);
    const element = anyElement(whole);
    if (!hasDynamicType(element)) return element;
    if (collection.kind === "for" && !collection.groups) {
      const inner = new Map(symbols);
      this.#bind(inner, collection, collection.collection, steps - 1);
      return withMarks(unknownValue(this.subjectOf(collection.value, inner, steps - 1).type), element.marks);
    }
    const isLocal = collection.kind === "attribute" && asKeyword(collection.object) === "local";
    const local = isLocal ? this.#node.loaded.module.locals.get(collection.name) : undefined;
    return local ? this.#elementOf(local.value, new Map(), steps - 1) : element;
  }
}

function afterStep(value: Value, step: SplatStep): Value {
  if (step.kind === "attribute") return attributeOf(value, step.name);
  return step.kind === "splat" ? step.steps.reduce(afterStep, anyElement(value)) : anyElement(value);
}

function shapeAfterStep(shape: Shape | undefined, step: SplatStep): Shape | undefined {
  if (step.kind === "attribute") return shapeWithin(shape, step.name);
  return (step.kind === "splat" ? step.steps : []).reduce(shapeAfterStep, shapeWithin(shape));
}
