import { conversionFunctions, sensitivityFunctions } from "./conversions.ts";
import { dateFunctions } from "./dates.ts";
import type { Functions } from "./define.ts";
import { encodingFunctions } from "./encodings.ts";
import { fileFunctions } from "./files.ts";
import { formattingFunctions } from "./formatting.ts";
import type { FunctionDefinition } from "./function.ts";
import { hashFunctions } from "./hashes.ts";
import { listFunctions } from "./lists.ts";
import { mapFunctions } from "./maps.ts";
import { mergeFunctions } from "./merging.ts";
import { networkFunctions } from "./networks.ts";
import { numberFunctions } from "./numbers.ts";
import { patternFunctions } from "./patterns.ts";
import { pulumiFunctions } from "./pulumi.ts";
import { searchFunctions } from "./searching.ts";
import { setFunctions } from "./sets.ts";
import { stringFunctions } from "./strings.ts";
import { templateFunctions } from "./templates.ts";
import { terraformProviderFunctions } from "./terraform-provider.ts";

/** The library as the reference page divides it. */
export const TOPICS: ReadonlyMap<string, Functions> = new Map([
  ["Numbers", numberFunctions],
  ["Strings", { ...stringFunctions, ...formattingFunctions, ...patternFunctions }],
  ["Collections", { ...searchFunctions, ...listFunctions, ...mapFunctions, ...mergeFunctions, ...setFunctions }],
  ["Encodings", encodingFunctions],
  ["Files and templates", { ...fileFunctions, ...templateFunctions }],
  ["Dates and times", dateFunctions],
  ["Hashes and cryptography", hashFunctions],
  ["IP networks", networkFunctions],
  ["Types", conversionFunctions],
  ["Sensitive and ephemeral values", sensitivityFunctions],
  ["Terraform's built-in provider", terraformProviderFunctions],
  ["Pulumi assets and resources", pulumiFunctions],
]);

const FUNCTIONS = new Map<string, FunctionDefinition>();
for (const functions of TOPICS.values()) {
  for (const [name, definition] of Object.entries(functions)) {
    FUNCTIONS.set(name, definition).set(name.toLowerCase(), definition);
  }
}

const CORE = "core::";

/**
 * The library's function of a name.
 * It knows `core::upper` too, and `fileasset` as well as `fileAsset`. `try` and `can` belong to the evaluator.
 */
export function findFunction(name: string): FunctionDefinition | undefined {
  return FUNCTIONS.get(name.startsWith(CORE) ? name.slice(CORE.length) : name);
}

export function functionNames(): string[] {
  return [...FUNCTIONS.keys()];
}
