// The input through which the caller of a packaged module configures its providers. Pulumi's own `providers` option
// has room for only one provider of a package, and needs a package of each provider in the caller's project.

import { isPlaceholder } from "../check/graph/build.ts";
import { aliasesToPass } from "../config/checks/providers.ts";
import type { ModuleTree, Provider, RequiredProvider } from "../config/model.ts";
import { Requirements } from "../packages/requirements.ts";
import type { PackagedModule } from "../runtime/core/run-settings.ts";
import { type Diagnostic, DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { isMapping } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import type { Value } from "../values/value.ts";
import { type ExposedObject, exposedObject, type Field } from "./exposed-type.ts";
import { pulumiNames } from "./names.ts";

const INPUT_NAMES = ["provider_config", "pulumi_provider_config"];

const DESCRIPTION =
  "The configurations of the module's providers. Each is a provider resource, or the arguments of a `provider` block.";

/** A provider configuration that the caller may give. */
interface Configuration {
  readonly name: string;
  readonly alias?: string;
  readonly isRequired?: boolean;
  /** For a provider that only the modules below the root name. */
  readonly source?: string;
}

export interface ProviderInput {
  readonly field: Field & { readonly type: ExposedObject };
  /** By the names of the input's own fields, which are their keys: `aws`, or `aws.east`. */
  readonly configurations: ReadonlyMap<string, Configuration>;
}

/** Undefined for a module that uses no provider. */
export function providerInputOf(tree: ModuleTree): ProviderInput | undefined {
  const configurations = configurationsOf(tree);
  if (configurations.size === 0) return undefined;
  const { variables } = tree.module;
  const name = INPUT_NAMES.find((each) => !variables.has(each));
  if (name === undefined) return undefined;
  const spelled = (key: string): string => key.replace(".", "_");
  const names = pulumiNames([name, ...Array.from(configurations.keys(), spelled)]);
  const type = exposedObject(
    Array.from(configurations, ([key, { isRequired = false }]) => ({
      name: key,
      pulumiName: names.get(spelled(key)),
      type: { kind: "dynamic" },
      // Where anything will do, HCL sends a resource's attributes and not the resource.
      typeInHcl: { kind: "provider or settings" },
      required: isRequired,
      description: `The provider configuration ${key}.`,
    })),
  );
  const required = type.fields.some((field) => field.required);
  const field = { name, pulumiName: names.get(name) ?? name, type, required, description: DESCRIPTION, secret: true };
  return { field, configurations };
}

function configurationsOf(tree: ModuleTree): Map<string, Configuration> {
  const { module } = tree;
  const requirements = new Requirements(tree, [], []);
  const { all } = requirements;
  const configurations = new Map<string, Configuration>();
  for (const requirement of all) {
    const { localNames, source } = requirement;
    const own = [...localNames].filter((name) => requirements.isNamed(module, name, requirement));
    for (const name of own) configurations.set(name, { name });
    const isFree = !all.some((other) => requirements.isNamed(module, source.name, other));
    if (own.length === 0 && isFree && localNames.size > 0)
      configurations.set(source.name, { name: source.name, source: source.text });
  }
  for (const [key, { name, alias, forEach }] of module.providers) {
    if (alias !== undefined && !forEach) configurations.set(key, { name, alias });
  }
  for (const key of aliasesToPass(module)) {
    const [name = key, alias] = key.split(".");
    configurations.set(key, { name, alias, isRequired: true });
  }
  return configurations;
}

/** The module with a `provider` block for each configuration in the input's value. Throws a `DiagnosticError`. */
export function withProviders(
  packaged: PackagedModule,
  input: ProviderInput,
  value: Value | undefined,
): PackagedModule {
  const providers = readConfigurations(input, value);
  return {
    providers,
    async load(loading) {
      const loaded = await packaged.load(loading);
      return { ...loaded, tree: withBlocks(loaded.tree, input, providers) };
    },
  };
}

/** Each value is an object or an unknown. No message quotes one, since they hold credentials. */
function readConfigurations({ field }: ProviderInput, value: Value | undefined): Map<string, Value> {
  const problems: Diagnostic[] = [];
  const { fields } = field.type;
  const refuse = (detail: string, hint?: string): void =>
    void problems.push(error("Invalid provider configuration", detail, undefined, hint));
  const entries = value && isMapping(value) ? value.entries : new Map<string, Value>();
  if (value && !isMapping(value) && !["unknown", "null"].includes(value.kind))
    refuse(`${field.pulumiName} must be an object.`);
  for (const key of entries.keys()) {
    if (fields.some(({ name }) => name === key)) continue;
    const known = fields.map(({ pulumiName }) => pulumiName).join(", ");
    refuse(`The module has no provider configuration "${key}".`, `${field.pulumiName} takes ${known}.`);
  }
  const given = new Map<string, Value>();
  for (const { name, pulumiName, required } of fields) {
    const each = value?.kind === "unknown" ? value : entries.get(name);
    const path = `${field.pulumiName}.${pulumiName}`;
    if (each && (isMapping(each) || each.kind === "unknown")) given.set(name, withMarks(each, value?.marks));
    else if (each && each.kind !== "null") refuse(`${path} must be a provider resource or an object of its settings.`);
    else if (required)
      refuse(`The module needs the provider configuration ${name}.`, `Set ${path}. With no settings, give it {}.`);
  }
  if (problems.length > 0) throw new DiagnosticError(problems);
  return given;
}

function withBlocks(tree: ModuleTree, input: ProviderInput, given: ReadonlyMap<string, Value>): ModuleTree {
  const { module } = tree;
  // Left in, an empty block would hide the caller's provider.
  const providers = new Map([...module.providers].filter(([, block]) => !isPlaceholder(block)));
  const requiredProviders = new Map<string, RequiredProvider>(module.settings.requiredProviders);
  for (const { name: key, pulumiName } of input.field.type.fields) {
    const configuration = input.configurations.get(key);
    if (!configuration || !given.has(key) || providers.has(key)) continue;
    const { name, source } = configuration;
    const range = rangeOfText(`${input.field.pulumiName}.${pulumiName}`);
    providers.set(key, emptyBlock(configuration, range));
    if (source !== undefined)
      requiredProviders.set(name, { name, range, source: { value: source, range }, configurationAliases: [] });
  }
  return { ...tree, module: { ...module, providers, settings: { ...module.settings, requiredProviders } } };
}

function emptyBlock({ name, alias }: Configuration, range: Range): Provider {
  const none = { attributes: new Map(), blocks: [], range };
  return { name, alias, range, arguments: none, options: new Map(), references: [] };
}

function rangeOfText(text: string): Range {
  return { file: { name: "the component's inputs", text }, start: 0, end: text.length };
}
