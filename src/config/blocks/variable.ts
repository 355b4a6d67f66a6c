import { applyConstraint, readTypeConstraint } from "../../eval/type-constraint.ts";
import { jsonProperties } from "../../syntax/json-body.ts";
import { placeOf } from "../../syntax/source.ts";
import type { Expression } from "../../syntax/tree.ts";
import { unknownValue } from "../../values/build.ts";
import { ConversionError } from "../../values/convert.ts";
import type { Value } from "../../values/value.ts";
import { type BlockSchema, blocksOf, type Definition, readContent } from "../content.ts";
import type { Variable } from "../model.ts";
import type { Reader } from "../reader.ts";
import { conceal, evaluateValueOf } from "../secrets.ts";
import { readConditions } from "./conditions.ts";
import { readLogicalName } from "./logical-name.ts";

export const VARIABLE: BlockSchema = {
  attributes: ["type", "default", "description", "sensitive", "ephemeral", "nullable", "deprecated", "const"],
  blocks: { validation: [], pulumi: [] },
};

/** A `module` block could not set a variable with one of these names. */
const RESERVED_NAMES: ReadonlySet<string> = new Set([
  "source",
  "version",
  "count",
  "for_each",
  "depends_on",
  "providers",
  "provider",
  "lifecycle",
  "locals",
  "_",
]);

export function readVariable(name: string, definition: Definition, reader: Reader): Variable {
  const { range } = definition;
  if (RESERVED_NAMES.has(name)) {
    const detail = `A variable cannot be named "${name}", which has a meaning of its own in a module block.`;
    reader.error("Reserved variable name", detail, range, "Choose another name.");
  }
  const content = readContent(definition, VARIABLE, reader.diagnostics);
  const { attributes } = content;
  const typeExpression = attributes.get("type")?.expression;
  const type = typeExpression && readTypeConstraint(typeExpression, reader.diagnostics);
  const nullable = reader.flag(attributes.get("nullable")) ?? true;
  const defaultExpression = attributes.get("default")?.expression;
  // Terraform wants `const` on a variable that a module source uses. Here any variable may be used there.
  reader.flag(attributes.get("const"));
  const sensitive = reader.flag(attributes.get("sensitive")) ?? false;
  const ephemeral = reader.flag(attributes.get("ephemeral")) ?? false;
  const isSecret = sensitive || ephemeral;
  if (isSecret) concealDefaults(definition);
  return reader.collect(() => ({
    name,
    range,
    type,
    nullable,
    logicalName: readLogicalName(content, reader),
    default:
      defaultExpression && readDefault(defaultExpression, { name, type, nullable, isSecret }, definition, reader),
    description: reader.text(attributes.get("description"))?.value,
    sensitive,
    ephemeral,
    deprecated: reader.text(attributes.get("deprecated"))?.value,
    validations: readConditions(blocksOf(content, "validation"), {}, reader, name),
  }));
}

function readDefault(
  expression: Expression,
  { name, type, nullable, isSecret }: Pick<Variable, "name" | "type" | "nullable"> & { isSecret: boolean },
  { bodies }: Definition,
  reader: Reader,
): Value {
  const places = bodies.slice(1).map((body) => placeOf(body.range));
  const hint = places.length > 0 ? `The variable is overridden on ${places.join(" and ")}.` : undefined;
  const invalid = (problem: string): Value => {
    reader.error("Invalid default value", `The default of the variable "${name}" ${problem}`, expression.range, hint);
    return unknownValue();
  };
  const value = evaluateValueOf(name, expression, isSecret, reader.diagnostics);
  if (value.kind === "null" && !nullable) return invalid("is null, but the variable has nullable = false.");
  try {
    return type ? applyConstraint(value, type) : value;
  } catch (cause) {
    if (!(cause instanceof ConversionError)) throw cause;
    // The path to the fault is made of the value's keys.
    return invalid(`does not fit its type: ${isSecret ? cause.problem : cause.message}.`);
  }
}

/** Also those that are overridden, or given twice. */
function concealDefaults({ bodies }: Definition): void {
  for (const body of bodies) {
    const written = body.syntax === "json" ? jsonProperties(body.value, []) : body.attributes;
    for (const { name, expression } of written) if (name === "default") conceal(expression.range);
  }
}
