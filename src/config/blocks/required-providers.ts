import { asKeyName } from "../../syntax/static.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Attribute, Block, Expression } from "../../syntax/tree.ts";
import { definitionOf, readContent } from "../content.ts";
import type { Located, RequiredProvider } from "../model.ts";
import type { Reader } from "../reader.ts";
import { providerAddressOf } from "./provider-choice.ts";

const FIELDS: readonly string[] = ["source", "version", "configuration_aliases"];
const SOURCE = /^(?:[^/\s]+\/)?(?:[\p{L}\d][\p{L}\d_-]*\/)?[\p{L}\d][\p{L}\d_-]*$/u;
const CONSTRAINT = /^\s*(?:=|!=|>=?|<=?|~>)?\s*v?\d+(?:\.\d+){0,2}(?:-[\w.-]+)?(?:\+[\w.-]+)?\s*$/;

export function readRequiredProviders(block: Block, reader: Reader): RequiredProvider[] {
  const { rest } = readContent(definitionOf(block), { open: "attributes" }, reader.diagnostics);
  return [...rest.attributes.values()].map((entry) => {
    const fields = fieldsOf(entry, reader);
    return {
      name: entry.name,
      range: entry.nameRange,
      source: readSource(fields.get("source"), reader),
      version: readConstraint(fields.get("version"), reader),
      configurationAliases: readAliases(entry.name, fields.get("configuration_aliases")?.expression, reader),
    };
  });
}

function fieldsOf(entry: Attribute, reader: Reader): Map<string, Attribute> {
  const { expression } = entry;
  // `aws = "~> 5.0"` is the older form.
  if (expression.kind !== "object") return new Map([["version", entry]]);
  const fields = new Map<string, Attribute>();
  for (const { key, value } of expression.items) {
    const name = asKeyName(key) ?? "";
    if (FIELDS.includes(name)) {
      fields.set(name, { name, nameRange: key.range, expression: value, range: value.range });
    } else {
      const detail = `A required provider has ${FIELDS.join(", ")}, and no "${name}".`;
      reader.error("Unsupported argument", detail, key.range, didYouMean(name, FIELDS));
    }
  }
  return fields;
}

function readSource(attribute: Attribute | undefined, reader: Reader): Located<string> | undefined {
  const source = reader.text(attribute);
  if (!source || SOURCE.test(source.value)) return source;
  const hint = 'Write it like "pulumi/aws" or "hashicorp/time".';
  reader.error("Invalid provider source", "A source has the form [host/]namespace/name.", source.range, hint);
  return undefined;
}

function readConstraint(attribute: Attribute | undefined, reader: Reader): Located<string> | undefined {
  const version = reader.text(attribute);
  if (!version || version.value.trim() === "") return undefined;
  if (version.value.split(",").every((part) => CONSTRAINT.test(part))) return version;
  const hint = 'Write it like "4.16.0", "~> 4.16" or ">= 4.0, < 5.0".';
  reader.error("Invalid version constraint", `"${version.value}" is not a version constraint.`, version.range, hint);
  return undefined;
}

function readAliases(provider: string, list: Expression | undefined, reader: Reader): string[] {
  if (!list) return [];
  const invalid = ({ range }: Expression): [] => {
    const detail = `configuration_aliases is a list of this provider's configurations, such as [${provider}.east].`;
    reader.error("Invalid configuration alias", detail, range);
    return [];
  };
  if (list.kind !== "tuple") return invalid(list);
  return list.items.flatMap((item) => {
    const address = providerAddressOf(item);
    return address?.name === provider && !address.key ? (address.alias ?? []) : invalid(item);
  });
}
