import { snakeCase } from "../../schema/names.ts";
import {
  ANY_SHAPE,
  type ObjectShape,
  objectShape,
  type Property,
  propertiesByPulumiName,
  type Shape,
} from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { asKeyName } from "../../syntax/static.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { ForExpression, ObjectConstructor, TemplateFor, TupleConstructor } from "../../syntax/tree.ts";
import { translate, translateAlternatives, withChildren } from "./expressions.ts";
import { type Code, innerScope, type Scope } from "./scope.ts";
import { elementOf, listShape, mapShape, propertyOf, withOwnPulumiKeys } from "./shapes.ts";
import { type Edit, keyText, replacing, splice } from "./text.ts";

type Member = Pick<Property, "name" | "shape">;

/** What references start with. A loop variable of such a name would hide them. */
const REFERENCE_ROOTS = new Set(["var", "local", "data", "module", "call", "self", "count", "each", "path", "pulumi"]);

export function translateTuple(tuple: TupleConstructor, scope: Scope, place: Shape | undefined): Code {
  const { codes, shape } = translateAlternatives(tuple.items, () => scope, place && elementOf(place));
  return { text: closedOnOwnLine(withChildren(tuple, codes)), shape: listShape(shape) };
}

export function translateObject({ items, range }: ObjectConstructor, scope: Scope, place: Shape | undefined): Code {
  const edits: Edit[] = [];
  const properties: Member[] = [];
  for (const { key, value } of items) {
    const written = asKeyName(key);
    const member = place && written !== undefined ? memberOf(place, written, key.range, scope) : undefined;
    const isComputed = written === undefined;
    // Under a key that is not known here, nothing can be renamed later.
    const code = translate(
      value,
      scope,
      member?.shape ?? (place || isComputed ? elementOf(place ?? ANY_SHAPE) : undefined),
    );
    const name = isComputed ? translate(key, scope).text : keyText(member?.name ?? written);
    const isBare = isComputed && key.kind !== "parentheses" && !name.startsWith('"');
    edits.push({ start: key.range.start, end: value.range.start, text: `${isBare ? `(${name})` : name} = ` });
    const endsLine = /^,[ \t]*(\n|#|\/\/)/.test(range.file.text.slice(value.range.end, value.range.end + 80));
    edits.push({ start: value.range.start, end: value.range.end + (endsLine ? 1 : 0), text: code.text });
    if (!isComputed) properties.push({ name: written, shape: code.shape });
  }
  return {
    text: closedOnOwnLine(splice(range, edits)),
    shape: place && place.kind !== "any" ? place : objectShape(properties),
  };
}

/** A bracket that ends its line is closed on a line of its own. The CLI writes PCL that is not. */
function closedOnOwnLine(text: string): string {
  const inside = text.slice(0, -1);
  const isOpen = /^. *\n/.test(text) && !text.slice(inside.trimEnd().length).includes("\n");
  return isOpen ? `${inside}\n${text.slice(-1)}` : text;
}

/** What HCL calls a key of a value of this shape, and the shape of what it holds. */
export function memberOf(shape: Shape, key: string, range: Range, scope: Scope): Member {
  const property = propertyOf(shape, key);
  if (property) return property;
  if (shape.kind !== "object" || shape.token === undefined) return { name: key, shape: elementOf(shape) };
  return schemaProperty(shape, key, range, scope);
}

/**
 * The HCL name and shape of a property, by its Pulumi name.
 * One that the schema lacks is reported, and its name guessed.
 */
export function schemaProperty(shape: ObjectShape | undefined, key: string, range: Range, scope: Scope): Member {
  const property = shape && propertyOf(shape, key);
  if (shape && !property) {
    const hint = didYouMean(key, propertiesByPulumiName(shape).keys());
    scope.module.report(error("Unknown property", `There is no property named "${key}" here.`, range, hint));
  }
  return property ?? { name: snakeCase(key), shape: ANY_SHAPE };
}

export function translateFor(expression: ForExpression, scope: Scope, place: Shape | undefined): Code {
  const { key, value, condition, groups } = expression;
  const loop = bindLoop(expression, scope);
  const elementPlace = place && (groups ? elementOf(elementOf(place)) : elementOf(place));
  const result = translate(value, loop.scope, elementPlace);
  const edits = [key, value, condition].flatMap((part) =>
    part ? [replacing(part.range, (part === value ? result : translate(part, loop.scope)).text)] : [],
  );
  const element = groups ? listShape(result.shape) : result.shape;
  const shape = key ? mapShape(element) : listShape(element);
  return { text: splice(expression.range, [...loop.edits, ...edits]), shape };
}

/** Translates the head of a loop. Gives the edits up to the end of the collection, and the scope of the rest. */
export function bindLoop(loop: ForExpression | TemplateFor, outer: Scope): { edits: Edit[]; scope: Scope } {
  const { keyName, valueName, range } = loop;
  const collection = indexable(withOwnPulumiKeys(translate(loop.collection, outer)));
  const nameFor = (name: string): string => (REFERENCE_ROOTS.has(name) ? `${name}_item` : name);
  const symbols = new Map<string, Code>([
    [valueName, { text: nameFor(valueName), shape: elementOf(collection.shape) }],
  ]);
  if (keyName !== undefined) symbols.set(keyName, { text: nameFor(keyName), shape: ANY_SHAPE });
  const names = [keyName ?? "_", valueName].filter((name, index) => index > 0 || name !== "_").map(nameFor);
  const start = loop.collection.range.start;
  const head = range.file.text.slice(range.start, start).replace(/\bfor\s[^#/]*$/, `for ${names.join(", ")} in `);
  const edits = [{ start: range.start, end: start, text: head }, replacing(loop.collection.range, collection.text)];
  return { edits, scope: innerScope(outer, symbols) };
}

/** Wraps a set in `tolist`, since what is a set in a Terraform provider's schema is a list to PCL. */
export function indexable(code: Code): Code {
  return code.shape.kind === "set" ? { text: `tolist(${code.text})`, shape: listShape(code.shape.element) } : code;
}
