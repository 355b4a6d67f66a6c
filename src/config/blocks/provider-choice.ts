import { textOf } from "../../syntax/source.ts";
import type { Attribute, Expression } from "../../syntax/tree.ts";
import { duplicate } from "../definitions.ts";
import type { ProviderAddress, ProviderChoice } from "../model.ts";
import type { Place, Reader } from "../reader.ts";
import { literalText, stepsOf } from "../traversal.ts";
import { unquoted } from "./dependencies.ts";

const PROVIDER_RESOURCE = "pulumi_providers_";
const REFERENCE_ROOTS: ReadonlySet<string> = new Set([
  "var",
  "each",
  "module",
  "data",
  "ephemeral",
  "call",
  "resource",
]);

type WrittenProvider = Omit<ProviderAddress, "references">;

/** Reads `aws`, `aws.east` or `aws.east[key]`, whether or not the module declares it. Undefined for any other form. */
export function providerAddressOf(expression: Expression): WrittenProvider | undefined {
  const [root, alias, key, extra] = stepsOf(expression) ?? [];
  if (!root || alias?.kind === "key" || key?.kind === "name" || extra) return undefined;
  return { kind: "address", name: root.name, alias: alias?.name, key: key?.key, range: expression.range };
}

/** The key of `Module.providers`. */
export function providerKey({ name, alias }: Pick<ProviderAddress, "name" | "alias">): string {
  return alias === undefined ? name : `${name}.${alias}`;
}

/** Its references are not counted towards the declaration being read. */
function readChoice(written: Expression, place: Place, reader: Reader): ProviderChoice {
  const expression = unquoted(written, reader);
  const address = providerAddressOf(expression);
  return reader.collect(() => {
    if (address && !isReference(address, reader)) {
      if (address.key) reader.site(address.key, place);
      return address;
    }
    const computed = written.kind === "jsonString" && literalText(written) === undefined ? written : expression;
    return { kind: "expression", expression: reader.site(computed, place).expression } as const;
  });
}

/** `local.east` may be a local value or a configuration of the provider `local`, and only declarations tell. */
function isReference(address: WrittenProvider, reader: Reader): boolean {
  const key = providerKey(address);
  if (address.alias === undefined || reader.providerAliases.has(key)) return false;
  return reader.declared.has(key) || REFERENCE_ROOTS.has(address.name) || address.name.startsWith(PROVIDER_RESOURCE);
}

/** The `provider` of a resource or an import. */
export function readProviderChoice(expression: Expression, place: Place, reader: Reader): ProviderChoice {
  const choice = readChoice(expression, place, reader);
  reader.include(choice.references);
  return choice;
}

/** The `providers` of a component resource. */
export function readProviderList(attribute: Attribute | undefined, place: Place, reader: Reader): ProviderChoice[] {
  if (!attribute) return [];
  const { expression } = attribute;
  const values = expression.kind === "object" ? expression.items.map(({ value }) => value) : [expression];
  return (expression.kind === "tuple" ? expression.items : values).map((item) =>
    readProviderChoice(item, place, reader),
  );
}

/** The `providers` of a module call: a map, or a list whose entries go by their own provider's name. */
export function readProviderMap({ expression }: Attribute, place: Place, reader: Reader): Map<string, ProviderChoice> {
  const passed = new Map<string, ProviderChoice>();
  const invalid = (at: Expression, detail: string): void =>
    reader.error("Invalid providers argument", detail, at.range, "Write it like this: providers = { aws = aws.east }");
  const add = (name: string | undefined, at: Expression, value: Expression): void => {
    const first = name === undefined ? undefined : passed.get(name);
    if (name === undefined) invalid(at, `${textOf(at.range)} does not name a provider of the module.`);
    else if (first) reader.diagnostics.push(duplicate(`provider "${name}"`, at.range, rangeOfChoice(first)));
    else passed.set(name, readChoice(value, place, reader));
  };
  if (expression.kind === "object") {
    for (const { key, value } of expression.items) {
      const address = providerAddressOf(unquoted(key, reader));
      add(address && !address.key ? providerKey(address) : undefined, key, value);
    }
  } else if (expression.kind === "tuple") {
    for (const item of expression.items) add(providerAddressOf(item)?.name.replace(PROVIDER_RESOURCE, ""), item, item);
  } else {
    invalid(expression, "The providers of a module must be written out in braces.");
  }
  return passed;
}

export function rangeOfChoice(choice: ProviderChoice): ProviderAddress["range"] {
  return choice.kind === "address" ? choice.range : choice.expression.range;
}
