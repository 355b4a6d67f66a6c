import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { providerKey } from "../blocks/provider-choice.ts";
import type { Module, ModuleCall, ProviderAddress, ProviderChoice } from "../model.ts";
import type { LoadedTree } from "../tree-loader.ts";
import { calledModule } from "./module-calls.ts";

/** Checks the providers that a module's blocks choose, and that each of its calls passes what the callee needs. */
export function checkProviderChoices(node: LoadedTree, diagnostics: Diagnostic[]): void {
  const { module } = node.loaded;
  const aliases = new Set([...module.providers.keys(), ...expectedAliases(module)]);
  for (const address of addressesIn(module)) {
    const key = providerKey(address);
    // In a called module, the caller may pass a configuration that the module never declares.
    if (node.source === undefined && address.alias !== undefined && !aliases.has(key)) {
      const hint =
        didYouMean(key, aliases) ?? `Add a provider "${address.name}" block with alias = "${address.alias}".`;
      diagnostics.push(error("Undeclared provider", `There is no provider configuration ${key}.`, address.range, hint));
    } else {
      checkKey(address, module, diagnostics);
    }
  }
  for (const call of module.moduleCalls.values()) {
    const called = calledModule(node, call.name);
    if (called) checkPassing(call, module, called, diagnostics);
  }
}

/** The configurations with an alias that a module declares or uses, and has no block for. */
export function aliasesToPass(module: Module): string[] {
  const used = addressesIn(module).flatMap((address) => (address.alias === undefined ? [] : [providerKey(address)]));
  return [...new Set([...expectedAliases(module), ...used])].filter((key) => !module.providers.has(key));
}

function expectedAliases({ settings }: Module): string[] {
  return [...settings.requiredProviders.values()].flatMap(({ name, configurationAliases }) =>
    configurationAliases.map((alias) => providerKey({ name, alias })),
  );
}

const addressesByModule = new WeakMap<Module, readonly ProviderAddress[]>();

function addressesIn(module: Module): readonly ProviderAddress[] {
  const addresses = addressesByModule.get(module) ?? choicesIn(module).filter((choice) => choice?.kind === "address");
  addressesByModule.set(module, addresses);
  return addresses;
}

function choicesIn({ resources, imports, moduleCalls }: Module): (ProviderChoice | undefined)[] {
  return [
    ...[...resources.values()].flatMap(({ provider, providers }) => [provider, ...providers]),
    ...imports.map(({ provider }) => provider),
    ...[...moduleCalls.values()].flatMap(({ providers }) => [...(providers?.values() ?? [])]),
  ];
}

function checkKey(address: ProviderAddress, module: Module, diagnostics: Diagnostic[]): void {
  const name = providerKey(address);
  const isRepeated = module.providers.get(name)?.forEach !== undefined;
  if (isRepeated && !address.key) {
    const hint = `Name an instance, as in ${name}[each.key].`;
    diagnostics.push(error("Missing provider key", `The provider ${name} has for_each.`, address.range, hint));
  } else if (!isRepeated && address.key) {
    const hint = "Remove the key in brackets.";
    diagnostics.push(error("Unexpected provider key", `The provider ${name} has no for_each.`, address.range, hint));
  }
}

function checkPassing(call: ModuleCall, caller: Module, called: Module, diagnostics: Diagnostic[]): void {
  for (const key of aliasesToPass(called)) {
    if (call.providers?.has(key)) continue;
    const use = addressesIn(called).find((address) => providerKey(address) === key);
    const detail = `The module "${call.name}" needs the provider configuration ${key}, and one with an alias is never inherited.`;
    const hint = `Pass it: providers = { ${key} = … }${use ? `. It is used on ${placeOf(use.range)}.` : ""}`;
    diagnostics.push(error("Missing provider configuration", detail, call.range, hint));
  }
  for (const [key, choice] of call.providers ?? []) {
    if (choice.kind !== "address") continue;
    const given = terraformTypeOf(choice.name, caller);
    const wanted = terraformTypeOf(key.replace(/\..*/, ""), called);
    if (given === undefined || wanted === undefined || given === wanted) continue;
    const detail = `In the module "${call.name}", ${key} is a "${wanted}" provider, but it is given a "${given}" provider.`;
    diagnostics.push(error("Wrong kind of provider", detail, choice.range));
  }
}

/** Undefined for a Pulumi package, which may stand in for a Terraform provider of another name. */
function terraformTypeOf(name: string, { settings, dialect }: Module): string | undefined {
  const source = settings.requiredProviders.get(name)?.source?.value.toLowerCase() ?? name;
  const [type, namespace = dialect.providerNamespace] = source.split("/").reverse();
  return namespace === "pulumi" ? undefined : type;
}
