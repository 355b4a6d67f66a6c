import type { ArgumentBlock, Arguments } from "../config/model.ts";
import { literalText } from "../config/traversal.ts";
import { type Diagnostic, error, warning } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { closestName } from "../syntax/suggest.ts";
import type { Expression } from "../syntax/tree.ts";
import {
  boolValue,
  nullValue,
  numberValue,
  objectValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import type { Value } from "../values/value.ts";
import { blockFormOf, propertyOfBlock } from "./blocks.ts";
import { keyName } from "./place.ts";
import {
  describeShape,
  isRequired,
  missingArgument,
  type Problem,
  tooManyBlocks,
  unsupportedArgument,
} from "./problems.ts";
import type { ObjectShape, Property } from "./shape.ts";
import { checkLiteral } from "./to-pulumi.ts";

export interface CheckOptions {
  /** Top-level names that are not the schema's business. */
  readonly ignore?: ReadonlySet<string>;
  /** Tells an attribute that can only be read from one that does not exist. */
  readonly outputs?: ObjectShape;
  /** No top-level property is required. */
  readonly partial?: boolean;
}

/** Reports all that is wrong whatever the expressions come to: names, blocks, and values that are written out. */
export function checkArguments(
  body: Arguments,
  shape: ObjectShape,
  diagnostics: Diagnostic[],
  options: CheckOptions = {},
): void {
  const given = new Set<string>();
  const find = (name: string, range: Range, property: Property | undefined): Property | undefined => {
    if (options.ignore?.has(name)) return undefined;
    // A misspelt name is one mistake, even if the right one is required.
    given.add(property?.name ?? closestName(name, shape.properties.keys()) ?? name);
    if (!property) report(unknownName(name, shape, options.outputs), range, diagnostics);
    if (property?.deprecated) diagnostics.push(warning(`Deprecated argument "${name}"`, property.deprecated, range));
    return property;
  };
  for (const { name, nameRange, expression } of body.attributes.values()) {
    const property = find(name, nameRange, shape.properties.get(name));
    if (property) checkLiteral(sketch(expression), property.shape, name, body, diagnostics);
  }
  for (const [first, ...others] of blocksByName(body).values()) {
    const property = find(first.name, first.nameRange, propertyOfBlock(first.name, shape));
    if (property) checkBlocks([first, ...others], property, body, diagnostics);
  }
  if (options.partial) return;
  for (const property of shape.properties.values()) {
    if (isRequired(property) && !property.defaultVariables && !given.has(property.name)) {
      report(missingArgument(property.name, undefined), body.range, diagnostics);
    }
  }
}

export type Blocks = [ArgumentBlock, ...ArgumentBlock[]];

export function blocksByName(body: Arguments): Map<string, Blocks> {
  const groups = new Map<string, Blocks>();
  for (const block of body.blocks) {
    const group = groups.get(block.name);
    if (group) group.push(block);
    else groups.set(block.name, [block]);
  }
  return groups;
}

function unknownName(name: string, shape: ObjectShape, outputs: ObjectShape | undefined): Problem {
  if (!outputs?.properties.has(name)) return unsupportedArgument(name, shape, undefined);
  return {
    summary: "Read-only attribute",
    detail: `The provider decides "${name}", so it cannot be set.`,
    hint: "Remove it.",
  };
}

function checkBlocks(blocks: Blocks, { name, shape }: Property, body: Arguments, diagnostics: Diagnostic[]): void {
  const form = blockFormOf(shape);
  if (!form) {
    const detail = `"${name}" is an argument that takes ${describeShape(shape)}, not a block.`;
    diagnostics.push(error("Unsupported block", detail, blocks[0].nameRange, `Write it as ${name} = …`));
    return;
  }
  // In JSON a block and an attribute look alike, so only its `dynamic` blocks are listed as blocks.
  if (body.attributes.has(name) && !/\.json$/i.test(body.range.file.name)) {
    const detail = `"${name}" is set both as an argument and as a block.`;
    diagnostics.push(error("Duplicate argument", detail, blocks[0].nameRange, "Keep one of the two forms."));
  }
  const second = blocks.filter(({ dynamic }) => !dynamic)[1];
  if (second && form.nesting === "one") report(tooManyBlocks(name), second.nameRange, diagnostics);
  for (const block of blocks) {
    if (block.labels.length !== (form.nesting === "keyed" ? 1 : 0)) {
      const detail = `A "${name}" block takes ${form.nesting === "keyed" ? "one label, which is its key" : "no label"}.`;
      diagnostics.push(error("Wrong number of labels", detail, block.labels.at(-1)?.range ?? block.nameRange));
    }
    checkArguments(block.body, form.content, diagnostics);
  }
}

function report({ summary, detail, hint }: Problem, range: Range, diagnostics: Diagnostic[]): void {
  diagnostics.push(error(summary, detail, range, hint));
}

/** As much of a value as the source spells out. */
function sketch(expression: Expression): Value {
  switch (expression.kind) {
    case "null":
      return nullValue();
    case "bool":
      return boolValue(expression.value);
    case "number": {
      const number = Number(expression.text);
      return String(number) === expression.text ? numberValue(number) : unknownValue();
    }
    case "tuple":
      return tupleValue(expression.items.map(sketch));
    case "object": {
      const entries = new Map<string, Value>();
      for (const { key, value } of expression.items) {
        const name = keyName(key);
        if (name === undefined) return unknownValue();
        entries.set(name, sketch(value));
      }
      return objectValue(entries);
    }
    default: {
      const text = literalText(expression);
      return text === undefined ? unknownValue() : stringValue(text);
    }
  }
}
