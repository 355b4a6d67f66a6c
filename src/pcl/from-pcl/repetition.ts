// PCL's one `range` option, as `count`, `for_each` or `lifecycle.enabled`.
import { ANY_SHAPE, NUMBER_SHAPE, type Shape } from "../../schema/shape.ts";
import { type Diagnostic, warning } from "../../syntax/diagnostic.ts";
import { escapeText } from "../../syntax/print.ts";
import type { Attribute } from "../../syntax/tree.ts";
import { lineFor } from "./arguments.ts";
import { indexable } from "./collections.ts";
import { operandText, translate } from "./expressions.ts";
import type { BlockDeclaration } from "./program.ts";
import { type Code, innerScope, type Scope } from "./scope.ts";
import { elementOf, listShape, mapShape, withOwnPulumiKeys } from "./shapes.ts";
import { attributeText } from "./text.ts";

export interface Repetition {
  /** The lines that go in the block itself, and not in its `lifecycle` block. */
  readonly meta: readonly string[];
  readonly lifecycle: readonly string[];
  /** The scope of the rest of the block. */
  readonly scope: Scope;
  /** What tells the instances apart. */
  readonly key?: string;
  /** The shape of the whole, from that of one instance. */
  collect(instance: Shape): Shape;
}

export function translateRange(option: Attribute | undefined, scope: Scope): Repetition {
  const once = { meta: [], lifecycle: [], scope, collect: (instance: Shape): Shape => instance };
  if (!option) return once;
  const { text, shape } = indexable(withOwnPulumiKeys(translate(option.expression, scope)));
  const line = (name: string, value: string): string[] => [lineFor(option.range, name, value, scope)];
  const repeated = (meta: string[], key: Code, value: Code, collect: Repetition["collect"]): Repetition => {
    const members = new Map(Object.entries({ key, value }));
    const range = { text: `{ key = ${key.text}, value = ${value.text} }`, shape: ANY_SHAPE, members };
    return { meta, lifecycle: [], scope: innerScope(scope, [["range", range]]), key: key.text, collect };
  };
  const index = { text: "count.index", shape: NUMBER_SHAPE };
  switch (shape.kind) {
    case "bool":
      return { ...once, lifecycle: line("enabled", text), scope: innerScope(scope) };
    case "number":
    case "integer":
      return repeated(line("count", text), index, index, listShape);
    case "list": {
      const value = { text: `${operandText(option.expression, text)}[count.index]`, shape: shape.element };
      return repeated(line("count", `length(${text})`), index, value, listShape);
    }
    default: {
      const isMap = shape.kind === "map" || shape.kind === "object";
      if (!isMap) scope.module.report(unknownKind(option));
      const meta = line("for_each", isMap ? text : `{ for key, value in ${text} : key => value }`);
      const value = { text: "each.value", shape: elementOf(shape) };
      return repeated(meta, { text: "each.key", shape: ANY_SHAPE }, value, mapShape);
    }
  }
}

/** The `name` option that keeps the name that PCL gives each instance, unless HCL gives the same. */
export function nameLines({ logicalName }: BlockDeclaration, label: string, { key, scope }: Repetition): string[] {
  const { isRoot } = scope.module;
  if (isRoot && key === undefined && logicalName === label) return [];
  const name = `${isRoot ? "" : "${pulumi.module.name}-"}${escapeText(logicalName)}${key ? `-\${${key}}` : ""}`;
  return [attributeText("name", `"${name}"`)];
}

function unknownKind({ expression }: Attribute): Diagnostic {
  const detail = "The type of this range is not known, so it is taken for a list or a map.";
  return warning("Range of unknown type", detail, expression.range, "If it is a number or a bool, use count instead.");
}
