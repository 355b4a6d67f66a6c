import { warning } from "../../syntax/diagnostic.ts";
import { jsonStringAt } from "../../syntax/json-string.ts";
import { textOf } from "../../syntax/source.ts";
import { asWritten } from "../../syntax/static.ts";
import type { Attribute, Expression } from "../../syntax/tree.ts";
import type { Dependency } from "../model.ts";
import type { Place, Reader } from "../reader.ts";
import { literalKey, type Step, stepsOf } from "../traversal.ts";

const QUOTED_REFERENCE = /^"(?:[\w.[\]-]|\\")+"$/;

interface Entry extends Dependency {
  /** What follows the name of the thing referred to. */
  readonly remainder: readonly Step[];
}

export function readDependsOn(attribute: Attribute | undefined, place: Place, reader: Reader): Dependency[] {
  return readEntries(attribute, { orderOnly: true, ...place }, reader).flatMap(
    ({ expression, reference, remainder }) => {
      const hasKey = remainder[0]?.kind === "key" && "indexed" in reference;
      const hasOutput = reference.kind === "module" && remainder[Number(hasKey)]?.kind === "name";
      const extra = remainder[Number(hasKey) + Number(hasOutput)];
      const key = remainder.find((step) => step.kind === "key")?.key;
      if (extra) {
        const detail = "An entry of depends_on is a whole resource or module, not one of its attributes.";
        reader.error("Invalid depends_on entry", detail, expression.range, "Remove the attribute.");
      } else if (key && literalKey(key) === undefined && reader.dialect.name === "terraform") {
        const detail = "In a .tf file, an instance key in depends_on must be a literal.";
        reader.error(
          "Invalid depends_on entry",
          detail,
          expression.range,
          "Remove the key to depend on all instances.",
        );
      } else {
        return [{ expression, reference }];
      }
      return [];
    },
  );
}

export function readReplaceTriggers(attribute: Attribute | undefined, place: Place, reader: Reader): Dependency[] {
  return readEntries(attribute, place, reader).flatMap(({ expression, reference, remainder }) => {
    const stranger =
      reference.kind === "resource"
        ? remainder.find((step) => step.kind === "key" && !isInstanceKey(step.key))
        : reference;
    if (!stranger) return [{ expression, reference }];
    reader.error(
      "Invalid replace_triggered_by entry",
      "An entry is a resource or one of its attributes, with literals, count.index or each.key as keys.",
      stranger.range,
      "To replace when any other value changes, make it the input of a terraform_data resource and name that.",
    );
    return [];
  });
}

function isInstanceKey(key: Expression): boolean {
  const names = stepsOf(key)?.map((step) => (step.kind === "name" ? step.name : ""));
  return literalKey(key) !== undefined || ["count.index", "each.key"].includes(names?.join(".") ?? "");
}

function readEntries(attribute: Attribute | undefined, place: Place, reader: Reader): Entry[] {
  if (!attribute) return [];
  const { name, expression: list } = attribute;
  const example = `Write it like this: ${name} = [aws_vpc.main]`;
  if (list.kind !== "tuple") {
    reader.error(`Invalid ${name}`, `${name} must be a list written out in brackets.`, list.range, example);
    return [];
  }
  return list.items.flatMap((item) => {
    const expression = name === "depends_on" ? unquoted(item, reader) : asWritten(item);
    const steps = stepsOf(expression);
    if (!steps) {
      reader.error(`Invalid ${name} entry`, "Each entry must be a single reference.", item.range, example);
      return [];
    }
    if (place.orderOnly && textOf(expression.range) === place.owner) return [];
    const { references } = reader.site(expression, place);
    const reference = references.find(({ range }) => range.start === steps[0].range.start);
    if (!reference) return [];
    const isPrefixed = ["resource", "data", "ephemeral", "call"].includes(steps[0].name);
    const remainder = steps.slice(isPrefixed ? 3 : 2);
    return [{ expression, reference, remainder }];
  });
}

/** Reads `"aws_vpc.main"`, the form of Terraform 0.11, as what is between the quotes. */
export function unquoted(expression: Expression, reader: Reader): Expression {
  if (expression.kind !== "template" || !QUOTED_REFERENCE.test(textOf(expression.range))) return asWritten(expression);
  const inner = asWritten(jsonStringAt(expression.range));
  if (!stepsOf(inner)) return expression;
  const detail = "A reference is written without quotes.";
  reader.diagnostics.push(warning("Quoted reference", detail, expression.range, "Remove the quotes."));
  return inner;
}
