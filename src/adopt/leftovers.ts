// What Terraform's state holds and the program does not make: instances that the code has dropped, and deposed objects.
// The first update deletes them, so each needs the very provider configuration that Terraform would use.

import { bindProvider, isBuiltInProvider } from "../check/bindings.ts";
import type { ManagedBlockType } from "../check/block-type.ts";
import { TERRAFORM_DATA } from "../check/built-in-types.ts";
import type { CheckedProgram } from "../check/checked-program.ts";
import type { NodeOf } from "../check/graph/node.ts";
import { graphsUnder } from "../check/graph/node.ts";
import { managedType } from "../check/package-types.ts";
import { addressText } from "../config/address.ts";
import { blockAddress, formatAddress } from "../config/instance-address.ts";
import type { Removal } from "../config/model.ts";
import { openDrivenPackage } from "../packages/driven-package.ts";
import { drivenProvider, driverDescriptor } from "../packages/driver.ts";
import { parseProviderSource, providerIdentity } from "../packages/provider-source.ts";
import { resolveRelease } from "../packages/resolve-release.ts";
import { bridgedProvider } from "../packages/sdks.ts";
import { logicalName } from "../runtime/core/logical-names.ts";
import { stackUrn } from "../runtime/core/urn.ts";
import type { Package } from "../schema/package.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import { BUILT_IN_PROVIDER } from "../terraform/state-writer.ts";
import { remembered } from "../values/memoize.ts";
import { underDefaultName } from "./default-name.ts";
import type { ReplaySettings } from "./replay.ts";
import { type Declared, graphAt, isProvider } from "./replay.ts";

/** The program with the `provider` blocks bound that only the state still uses, so that they are registered too. */
export async function withProvidersOf(
  instances: readonly StoredInstance[],
  program: CheckedProgram,
): Promise<CheckedProgram> {
  const bindings = new Map(program.bindings);
  const diagnostics: Diagnostic[] = [];
  const managed = instances.filter(({ isData }) => !isData);
  const oneForEach = new Map(managed.map((each) => [`${each.providerSource} ${logicalName(each.provider)}`, each]));
  for (const instance of oneForEach.values()) {
    const node = await providerBlockOf(instance, program);
    if (node && !bindings.has(node)) bindings.set(node, await bindProvider(node, program.packages, diagnostics));
  }
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  return { ...program, bindings };
}

async function providerBlockOf(
  instance: StoredInstance,
  { root, packages }: CheckedProgram,
): Promise<NodeOf<"provider"> | undefined> {
  for (const node of graphAt(root, instance.provider)?.nodes ?? []) {
    if (node.kind !== "provider" || isBuiltInProvider(node.provider.name)) continue;
    if ((node.provider.alias ?? typeOfProvider(instance)) !== instance.provider.at(-1)?.name) continue;
    const owner = await packages.forProvider(node.graph.tree.module, node.provider.name, node.range);
    if (serves(owner, instance)) return node;
  }
  return undefined;
}

function typeOfProvider({ providerSource }: StoredInstance): string {
  return providerSource.slice(providerSource.lastIndexOf("/") + 1);
}

function serves({ descriptor }: Package, { providerSource }: StoredInstance): boolean {
  const source = drivenProvider(descriptor)?.source ?? bridgedProvider(descriptor)?.source ?? "";
  return providerIdentity(parseProviderSource(source, "hashicorp")?.id ?? "") === providerIdentity(providerSource);
}

/** The `removed` blocks that name the instance's block, or a module around it. */
export function removalsOf({ address }: StoredInstance, { root }: CheckedProgram): Removal[] {
  const block = `${blockAddress(address)}.`;
  return graphsUnder(root).flatMap(({ tree: { path, module } }) => {
    const prefix = path.map((name) => `module.${name}.`).join("");
    return module.removals.filter(({ from }) => block.startsWith(`${prefix}${addressText(from)}.`));
  });
}

/**
 * The modules that they need are added to `declared`. Throws a `DiagnosticError` if an instance's provider, or the
 * configuration of that, cannot be had.
 */
export async function placeLeftovers(
  instances: readonly StoredInstance[],
  program: CheckedProgram,
  declared: Map<string, Declared>,
  settings: ReplaySettings,
): Promise<Declared[]> {
  const leftovers = new Leftovers(program, declared, settings);
  const placed: Declared[] = [];
  try {
    for (const instance of instances) placed.push(await leftovers.place(instance));
    return placed;
  } finally {
    leftovers.close();
  }
}

class Leftovers {
  readonly #program: CheckedProgram;
  readonly #declared: Map<string, Declared>;
  readonly #providers: readonly Declared[];
  readonly #settings: ReplaySettings;
  readonly #packages = new Map<string, Promise<Package>>();
  readonly #closers: (() => void)[] = [];

  constructor(program: CheckedProgram, declared: Map<string, Declared>, settings: ReplaySettings) {
    this.#program = program;
    this.#declared = declared;
    this.#providers = [...declared.values()].filter(isProvider);
    this.#settings = settings;
  }

  async place(instance: StoredInstance): Promise<Declared> {
    const type = await this.#typeOf(instance);
    const provider = type.package && (await this.#providerOf(instance, type.package));
    const { project, stack } = this.#settings;
    return underDefaultName(instance, type, provider, this.#declared, stackUrn(project, stack));
  }

  close(): void {
    for (const close of this.#closers) close();
  }

  async #typeOf(instance: StoredInstance): Promise<ManagedBlockType> {
    if (instance.providerSource === BUILT_IN_PROVIDER) return TERRAFORM_DATA;
    const owner = await remembered(this.#packages, instance.providerSource, () => this.#packageOf(instance));
    return managedType(owner, owner.resource(instance.address.at(-1)?.type ?? ""));
  }

  /** As in Terraform, the state can ask for a provider that the code no longer does. */
  async #packageOf(instance: StoredInstance): Promise<Package> {
    for (const { type } of this.#program.bindings.values())
      if (type.package && serves(type.package, instance)) return type.package;
    const release = await resolveRelease(instance.providerSource, undefined, this.#settings);
    const opened = await openDrivenPackage(driverDescriptor(release), release, this.#settings);
    this.#closers.push(opened.close);
    return opened.package;
  }

  /** Undefined for the default configuration, which needs no block. */
  async #providerOf(instance: StoredInstance, owner: Package): Promise<Declared | undefined> {
    const { provider: address } = instance;
    const block = (await providerBlockOf(instance, this.#program))?.provider;
    if (!block && address.length === 1 && address[0]?.name === typeOfProvider(instance)) return undefined;
    const name = block && logicalName(address.with(-1, { ...address.at(-1), name: block.alias ?? block.name }));
    const found = this.#providers.find((each) => each.name === name && each.type === owner.provider.token);
    if (found) return found;
    const detail = `${formatAddress(instance.address)} is to be deleted with the configuration ${logicalName(address)} of ${instance.providerSource}, which the program no longer has.`;
    throw new DiagnosticError(
      error(
        "Provider configuration not present",
        detail,
        undefined,
        "Put that provider block back until the resource is deleted.",
      ),
    );
  }
}
