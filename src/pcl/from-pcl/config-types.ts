import { ANY_SHAPE, BOOL_SHAPE, NUMBER_SHAPE, objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { hasErrors } from "../../syntax/diagnostic.ts";
import { parseExpression } from "../../syntax/parse.ts";
import { asKeyName } from "../../syntax/static.ts";
import type { Expression, ObjectConstructor } from "../../syntax/tree.ts";
import type { Code } from "./scope.ts";
import { listShape, mapShape } from "./shapes.ts";
import { attributeText, keyText } from "./text.ts";

const KEYWORDS: ReadonlyMap<string, Code> = new Map([
  ["string", { text: "string", shape: STRING_SHAPE }],
  ["id", { text: "string", shape: STRING_SHAPE }],
  ["number", { text: "number", shape: NUMBER_SHAPE }],
  ["int", { text: "number", shape: NUMBER_SHAPE }],
  ["bool", { text: "bool", shape: BOOL_SHAPE }],
  ["any", { text: "any", shape: ANY_SHAPE }],
]);

/** The type constraint for a config block's label. Undefined when that is not a type. */
export function translateType(label: string): Code | undefined {
  const { expression, diagnostics } = parseExpression({ name: "a type", text: label });
  return hasErrors(diagnostics) ? undefined : typeOf(expression, 0);
}

function typeOf(expression: Expression, depth: number): Code | undefined {
  if (expression.kind === "identifier") return KEYWORDS.get(expression.name);
  const [argument] = expression.kind === "call" ? expression.arguments : [];
  if (expression.kind !== "call" || !argument) return undefined;
  const { name } = expression;
  if (name === "object") return argument.kind === "object" ? objectTypeOf(argument, depth) : undefined;
  if (name === "tuple") {
    const elements =
      argument.kind === "tuple" ? argument.items.map((item) => typeOf(item, depth + 2)?.text) : [undefined];
    return elements.every(Boolean)
      ? { text: `tuple([${elements.join(", ")}])`, shape: listShape(ANY_SHAPE) }
      : undefined;
  }
  // Any HCL value may be null, so `optional` matters only on an attribute.
  if (name === "optional") return typeOf(argument, depth);
  const element = ["list", "set", "map"].includes(name) ? typeOf(argument, depth + 1) : undefined;
  if (!element) return undefined;
  const shape: Shape =
    name === "map" ? mapShape(element.shape) : { kind: name === "set" ? "set" : "list", element: element.shape };
  // HCL's `any` would make all the elements one type.
  return { text: element.text === "any" ? "any" : `${name}(${element.text})`, shape };
}

/** PCL lets config leave out any attribute of an object that is the value itself, or an element of it. */
function objectTypeOf({ items }: ObjectConstructor, depth: number): Code | undefined {
  const properties: { name: string; shape: Shape }[] = [];
  const lines: string[] = [];
  for (const { key, value } of items) {
    const name = asKeyName(key);
    const type = typeOf(value, depth + 2);
    if (name === undefined || !type) return undefined;
    const isOptional = depth < 2 || (value.kind === "call" && value.name === "optional");
    properties.push({ name, shape: type.shape });
    lines.push(attributeText(keyText(name), isOptional ? `optional(${type.text})` : type.text));
  }
  return { text: lines.length > 0 ? `object({\n${lines.join("\n")}\n})` : "any", shape: objectShape(properties) };
}
