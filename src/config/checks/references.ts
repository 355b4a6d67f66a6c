import type { Reference } from "../../eval/scope.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { textOf } from "../../syntax/source.ts";
import { didYouMean, limitedSuggestions, type Suggest } from "../../syntax/suggest.ts";
import { typeInAddress } from "../instance-address.ts";
import type { Module } from "../model.ts";
import type { LoadedModule } from "../module.ts";
import { type Place, reportAt } from "../reader.ts";

type ResourceReference = Extract<Reference, { readonly type: string }>;

export const FIXED_NAMES = {
  count: ["index"],
  each: ["key", "value"],
  path: ["module", "root", "cwd"],
  pulumi: ["stack", "project", "organization", "module"],
  terraform: ["workspace", "applying"],
} satisfies Record<string, readonly string[]>;

export function addressOfReference({ kind, type, name }: ResourceReference): string {
  return `${typeInAddress({ mode: kind, type })}.${name}`;
}

/** Checks that each reference names something that exists, and that may be used where it stands. */
export function checkReferences({ module, sites }: LoadedModule, diagnostics: Diagnostic[]): void {
  const suggest = limitedSuggestions();
  for (const { references, place } of sites) {
    const problems = references.flatMap((reference) => checkReference(reference, module, place, suggest) ?? []);
    reportAt(place, module.dialect, problems, diagnostics);
  }
}

/** What is wrong with one reference, if anything is. */
export function checkReference(
  reference: Reference,
  module: Module,
  place: Place = {},
  suggest: Suggest = didYouMean,
): Diagnostic | undefined {
  return (
    undeclared(reference, module, suggest) ??
    outOfPlace(reference, place) ??
    ("type" in reference ? misused(reference, place, module) : undefined)
  );
}

function undeclared(reference: Reference, module: Module, suggest: Suggest): Diagnostic | undefined {
  const lookFor = (what: string, name: string, declared: ReadonlyMap<string, unknown>): Diagnostic | undefined => {
    if (declared.has(name)) return undefined;
    const hint = otherKindHint(reference, module) ?? suggest(name, declared.keys());
    return error(`Undeclared ${what}`, `This module declares no ${what} "${name}".`, reference.range, hint);
  };
  switch (reference.kind) {
    case "variable":
      return lookFor("variable", reference.name, module.variables);
    case "local":
      return lookFor("local value", reference.name, module.locals);
    case "module":
      return lookFor("module", reference.name, module.moduleCalls);
    case "resource":
      return lookFor("resource", addressOfReference(reference), module.resources);
    case "data":
      return lookFor("data source", addressOfReference(reference), module.resources);
    case "ephemeral":
      return lookFor("ephemeral resource", addressOfReference(reference), module.resources);
    case "call":
      return lookFor("call", `${reference.resource}.${reference.method}`, module.methodCalls);
    case "self":
      return undefined;
    default: {
      const { kind, name, range } = reference;
      const names: readonly string[] = FIXED_NAMES[kind];
      if (names.includes(name)) return undefined;
      const detail = `"${kind}" has no attribute "${name}". It has: ${names.join(", ")}.`;
      return error(`Invalid "${kind}" attribute`, detail, range, didYouMean(name, names));
    }
  }
}

/**
 * For a name that is declared, but as another kind of thing: `var.x` for `local.x`, `locals.x`, a forgotten `data.`.
 */
function otherKindHint(
  reference: Reference,
  { variables, locals, moduleCalls, resources }: Module,
): string | undefined {
  if (!("name" in reference)) return undefined;
  const { name } = reference;
  const typed = "type" in reference ? `${reference.type}.${name}` : undefined;
  const candidates = [
    typed && resources.get(typed)?.address,
    typed && resources.get(`data.${typed}`)?.address,
    typed && resources.get(`ephemeral.${typed}`)?.address,
    locals.has(name) && `local.${name}`,
    variables.has(name) && `var.${name}`,
    moduleCalls.has(name) && `module.${name}`,
  ];
  const found = candidates.find((candidate) => candidate);
  return found ? `Did you mean "${found}"?` : undefined;
}

function outOfPlace(reference: Reference, place: Place): Diagnostic | undefined {
  const { kind, range } = reference;
  if (kind === "count" && !place.count) {
    return error('No "count" here', "count.index can be used only inside a block that has count.", range);
  }
  if (kind === "each" && !place.each) {
    return error('No "each" here', `${textOf(range)} can be used only inside a block that has for_each.`, range);
  }
  if (kind === "self" && !place.self) {
    return error(
      'No "self" here',
      "self can be used only in a provisioner, a connection, a postcondition or a hook.",
      range,
    );
  }
  if (place.destroy && !outlivesProgram(reference)) {
    return error(
      "Invalid reference in a destroy provisioner",
      `A destroy provisioner and its connection may use self, count.index, each.key and path, but not ${textOf(range)}.`,
      range,
      "Store the value in the resource, as in the input of a terraform_data, and read it from self.",
    );
  }
  if (kind === "local" && place.owner === `local.${reference.name}`) {
    return error(
      "Local value refers to itself",
      `${place.owner} is used in its own value.`,
      range,
      "Split it into two.",
    );
  }
  return undefined;
}

function outlivesProgram(reference: Reference): boolean {
  if (reference.kind === "each") return reference.name === "key";
  return ["self", "count", "path", "pulumi", "terraform"].includes(reference.kind);
}

function misused(reference: ResourceReference, place: Place, module: Module): Diagnostic | undefined {
  const { range, attribute, indexed } = reference;
  const address = addressOfReference(reference);
  const { check, repetition } = module.resources.get(address) ?? {};
  if (check !== undefined && check !== place.check) {
    const detail = `${address} belongs to the check "${check}", and cannot be used outside it.`;
    return error("Data source of a check", detail, range, "Move the data block out of the check.");
  }
  if (address === place.owner && !place.provisioner && !(place.self && indexed)) {
    return error(
      "Block refers to itself",
      `${address} is needed to evaluate its own block.`,
      range,
      place.self ? "Use self." : undefined,
    );
  }
  if (attribute && !indexed && repetition && repetition.kind !== "enabled") {
    const example = `${address}[${repetition.kind === "count" ? "0" : '"key"'}].${attribute.name}`;
    const detail = `${address} has ${repetition.kind}, so its attributes belong to its instances.`;
    return error("Missing instance key", detail, range, `Name an instance, as in ${example}.`);
  }
  return undefined;
}
