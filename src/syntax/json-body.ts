import { type Diagnostic, error } from "./diagnostic.ts";
import { type Range, spanning } from "./source.ts";
import type { Attribute, Block, Expression, JsonString, Label } from "./tree.ts";

export interface JsonProperty extends Attribute {
  readonly key: JsonString;
}

/** The properties of a body, without its `"//"` comments. */
export function jsonProperties(value: Expression, diagnostics: Diagnostic[]): JsonProperty[] {
  return propertiesOf(value, "arguments and blocks", diagnostics).filter(({ name }) => name !== "//");
}

/** The blocks that a property stands for: one level of objects for each label, then a body or an array of bodies. */
export function jsonBlocks(property: JsonProperty, labelNames: readonly string[], diagnostics: Diagnostic[]): Block[] {
  const { name: type, nameRange: typeRange } = property;

  function blocksIn(value: Expression, labels: readonly Label[]): Block[] {
    const labelName = labelNames[labels.length];
    if (labelName === undefined) return bodiesIn(value).map((body) => blockOf(body, labels, openingOf(value)));
    const reported = diagnostics.length;
    const labelled = propertiesOf(value, `the ${labelName} of each ${type} block`, diagnostics);
    if (labelled.length === 0 && diagnostics.length === reported) {
      const detail = `This needs at least one property, named for the ${labelName} of a ${type} block.`;
      diagnostics.push(error("Missing block label", detail, openingOf(value)));
    }
    return labelled.flatMap((next) =>
      blocksIn(next.expression, [...labels, { text: next.name, range: next.nameRange }]),
    );
  }

  function bodiesIn(value: Expression): readonly Expression[] {
    if (value.kind === "tuple") return value.items;
    if (value.kind === "object") return [value];
    if (value.kind !== "null") diagnostics.push(notAnObject(value, `the arguments of a ${type} block`));
    return [];
  }

  function blockOf(value: Expression, labels: readonly Label[], headerRange: Range): Block {
    const { range } = value;
    return { type, typeRange, labels, headerRange, body: { syntax: "json", value, range }, range };
  }

  return blocksIn(property.expression, []);
}

/** An array of objects counts as one object, which is how JSON keeps order and repeats a name. */
function propertiesOf(value: Expression, meaning: string, diagnostics: Diagnostic[]): JsonProperty[] {
  if (value.kind === "null") return [];
  const properties: JsonProperty[] = [];
  for (const object of value.kind === "tuple" ? value.items : [value]) {
    if (object.kind === "object") {
      for (const { key, value: expression } of object.items) {
        if (key.kind !== "jsonString") continue;
        const range = spanning(key.range, expression.range);
        properties.push({ key, name: key.text, nameRange: key.range, expression, range });
      }
    } else if (object.kind !== "invalid") {
      diagnostics.push(notAnObject(object, meaning));
    }
  }
  return properties;
}

function notAnObject(value: Expression, meaning: string): Diagnostic {
  const detail = `This must be a JSON object, or an array of objects, whose properties give ${meaning}.`;
  return error("Incorrect JSON value type", detail, value.range);
}

function openingOf({ range }: Expression): Range {
  return { ...range, end: range.start + 1 };
}
