import type { ArgumentBlock, Arguments } from "../config/model.ts";
import { evaluate } from "../eval/evaluate.ts";
import type { Scope } from "../eval/scope.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { countValue, nullValue, objectValue, stringValue, tupleValue, unknownValue } from "../values/build.ts";
import { isMapping, isSequence, isWhollyKnown } from "../values/inspect.ts";
import { deepMarks, originOnly, withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import { describeType } from "../values/type-name.ts";
import { isPrimitiveType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { type BlockForm, blockFormOf, propertyOfBlock } from "./blocks.ts";
import { type Blocks, blocksByName } from "./check-arguments.ts";
import { tooManyBlocks } from "./problems.ts";
import type { ObjectShape } from "./shape.ts";

/** The values of arguments that `checkArguments` has passed, under their HCL names. Blocks become objects. */
export function evaluateArguments(
  body: Arguments,
  shape: ObjectShape,
  scope: Scope,
  diagnostics: Diagnostic[],
  options: { readonly ignore?: ReadonlySet<string> } = {},
): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const { name, expression } of body.attributes.values()) {
    if (!options.ignore?.has(name)) values.set(name, evaluate(expression, scope, diagnostics));
  }
  for (const [name, blocks] of blocksByName(body)) {
    if (options.ignore?.has(name)) continue;
    const property = propertyOfBlock(name, shape);
    const form = property && blockFormOf(property.shape);
    if (form) values.set(property.name, evaluateBlocks(blocks, form, values.get(property.name), scope, diagnostics));
    else
      diagnostics.push(
        error("Unsupported block", `A block named "${name}" is not expected here.`, blocks[0].nameRange),
      );
  }
  return values;
}

interface Item {
  readonly block: ArgumentBlock;
  readonly value: Value;
}

/** `earlier` holds the blocks for the same property that JSON gave as an attribute, or that are spelled otherwise. */
function evaluateBlocks(
  blocks: Blocks,
  form: BlockForm,
  earlier: Value | undefined,
  scope: Scope,
  diagnostics: Diagnostic[],
): Value {
  const written =
    earlier === undefined || earlier.kind === "null" ? [] : isSequence(earlier) ? earlier.items : [earlier];
  const items: Item[] = written.map((value) => ({ block: blocks[0], value }));
  let marks = earlier?.marks;
  let isKnown = earlier?.kind !== "unknown";
  for (const block of blocks) {
    const expansion = expand(block, scope, diagnostics);
    marks = joinMarks(marks, expansion.marks);
    isKnown &&= expansion.isKnown;
    // As in Terraform, the content is not at fault until a block is made from it.
    const found = expansion.isKnown ? diagnostics : [];
    for (const inner of expansion.scopes) {
      items.push({ block, value: objectValue(evaluateArguments(block.body, form.content, inner, found)) });
    }
  }
  const all = tupleValue(items.map(({ value }) => value));
  if (!isKnown) return withMarks(unknownValue(), joinMarks(marks, deepMarks(all)));
  if (items.length === 0) return withMarks(nullValue(), originOnly(marks));
  return withMarks(form.nesting === "many" ? all : gather(items, form, diagnostics), marks);
}

function gather(items: readonly Item[], form: BlockForm, diagnostics: Diagnostic[]): Value {
  const entries = new Map<string, Value>();
  for (const { block, value } of items) {
    const key = block.labels[0]?.value ?? "";
    if (entries.has(key)) {
      const { summary, detail } = tooManyBlocks(form.nesting === "keyed" ? `${block.name} ${key}` : block.name);
      diagnostics.push(error(summary, detail, block.nameRange));
      return unknownValue();
    }
    entries.set(key, value);
  }
  return form.nesting === "keyed" ? objectValue(entries) : (items[0]?.value ?? nullValue());
}

interface Expansion {
  /**
   * One for each block that is made. While their number is unknown, one in which to find what the content depends on.
   */
  readonly scopes: readonly Scope[];
  readonly isKnown: boolean;
  readonly marks?: Marks;
}

function expand({ dynamic }: ArgumentBlock, scope: Scope, diagnostics: Diagnostic[]): Expansion {
  if (!dynamic) return { scopes: [scope], isKnown: true };
  const collection = evaluate(dynamic.forEach, scope, diagnostics);
  const pairs = pairsOf(collection, dynamic.forEach.range, diagnostics);
  const scopes = (pairs ?? [[unknownValue(), unknownValue()] as const]).map(([key, value]) => {
    const iterator = objectValue([
      ["key", withMarks(key, collection.marks)],
      ["value", withMarks(value, collection.marks)],
    ]);
    return withSymbol(scope, dynamic.iterator, iterator);
  });
  return { scopes, isKnown: pairs !== undefined, marks: collection.marks };
}

function withSymbol(scope: Scope, name: string, value: Value): Scope {
  return {
    context: scope.context,
    symbols: new Map(scope.symbols).set(name, value),
    lookUp: (reference, diagnostics) => scope.lookUp(reference, diagnostics),
    findFunction: (called) => scope.findFunction?.(called),
  };
}

/** Undefined when they are not known, or there are none to be had. */
function pairsOf(collection: Value, range: Range, diagnostics: Diagnostic[]): (readonly [Value, Value])[] | undefined {
  if (isMapping(collection)) return Array.from(collection.entries, ([key, value]) => [stringValue(key), value]);
  if (collection.kind === "set") {
    const hasKnownLength = collection.items.length < 2 || isWhollyKnown(collection);
    return hasKnownLength ? collection.items.map((item) => [item, item]) : undefined;
  }
  if (isSequence(collection)) return collection.items.map((item, index) => [countValue(index), item]);
  if (collection.kind !== "unknown" || isPrimitiveType(collection.type)) {
    const found = collection.kind === "null" ? "null" : describeType(collection.type);
    const detail = `The for_each of a dynamic block must be a list, a set or a map, but is ${found}.`;
    diagnostics.push(error("Invalid dynamic for_each value", detail, range, "Give [] to make no block."));
  }
  return undefined;
}
