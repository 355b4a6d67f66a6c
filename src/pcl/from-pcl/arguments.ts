// The inputs of a resource, a data source or a method.
import type { ObjectShape } from "../../schema/shape.ts";
import { isIdentifier } from "../../syntax/characters.ts";
import { error } from "../../syntax/diagnostic.ts";
import { type Range, spanning } from "../../syntax/source.ts";
import { asKeyName } from "../../syntax/static.ts";
import type { Attribute, Expression } from "../../syntax/tree.ts";
import { schemaProperty } from "./collections.ts";
import { translate } from "./expressions.ts";
import type { Scope } from "./scope.ts";
import { attributeText, blockIfAny } from "./text.ts";

/** An attribute of a block, or an item of an object that stands for one. */
export type Argument = Pick<Attribute, "name" | "nameRange" | "expression" | "range">;

/** An input of such a name goes in the escaping block. */
const META_ARGUMENTS = new Set([
  ...["count", "for_each", "depends_on", "provider", "providers", "lifecycle", "timeouts", "pulumi"],
  ...["provisioner", "connection", "dynamic"],
]);

/**
 * The items of an object as arguments, and none for null or no expression.
 * Undefined for anything but an object whose keys are all written out.
 */
export function argumentsOf(expression: Expression | undefined): Argument[] | undefined {
  if (expression === undefined || expression.kind === "null") return [];
  if (expression.kind !== "object") return undefined;
  const found = expression.items.flatMap(({ key, value }) => {
    const name = asKeyName(key);
    const range = spanning(key.range, value.range);
    return name === undefined ? [] : [{ name, nameRange: key.range, expression: value, range }];
  });
  return found.length === expression.items.length ? found : undefined;
}

/** Translates arguments into groups of lines for `blockText`. Without `inputs`, their HCL names are guessed. */
export function argumentGroups(given: Iterable<Argument>, inputs: ObjectShape | undefined, scope: Scope): string[][] {
  const plain: string[] = [];
  const escaped: string[] = [];
  for (const { name: pulumiName, nameRange, expression, range } of given) {
    const { name, shape } = schemaProperty(inputs, pulumiName, nameRange, scope);
    if (!isIdentifier(name)) {
      scope.module.report(error("Unsupported input", `"${name}" cannot be the name of an argument.`, nameRange));
      continue;
    }
    const { text } = translate(expression, { ...scope, owner: name }, shape);
    (META_ARGUMENTS.has(name) ? escaped : plain).push(lineFor(range, name, text, scope));
  }
  return [plain, blockIfAny("_", escaped)];
}

/** An attribute, with the comments of the source that it comes from. */
export function lineFor(source: Range, name: string, value: string, scope: Scope): string {
  return scope.comments.around(source, attributeText(name, value));
}
