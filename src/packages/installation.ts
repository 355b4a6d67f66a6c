import type { ModuleTree } from "../config/model.ts";
import { errorCode } from "../functions/files/error-code.ts";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { addressesOf } from "../sources/providers/address.ts";
import { mergeHashes } from "../sources/providers/hashes.ts";
import { type Diagnostic, error, warning } from "../syntax/diagnostic.ts";
import { remembered } from "../values/memoize.ts";
import { type Choice, choose, type Surroundings } from "./choose.ts";
import { drivenProvider, driverDescriptor, linkDriver } from "./driver.ts";
import {
  PROVIDER_LOCK_FILE_NAME,
  type ProviderLock,
  printProviderLock,
  readIntactProviderLock,
  writeProviderLock,
} from "./lock.ts";
import type { Obtained, Reach } from "./obtain.ts";
import { linkPlugin, MODULE_PLUGIN } from "./own-plugins.ts";
import { Plugins } from "./plugins.ts";
import type { ProjectPlace } from "./project-place.ts";
import { providerIdentity } from "./provider-source.ts";
import { type Requirement, Requirements } from "./requirements.ts";
import { identityOfPackage, readSdks } from "./sdks.ts";

/** A choice that leaves nothing to be found out. */
type Settled = Exclude<Choice, { readonly kind: "driven" }>;

/** What a program requires, and what the project and the machine have for it. The engine is not asked. */
export class Installation {
  readonly requirements: Requirements;
  readonly surroundings: Surroundings;
  readonly #place: ProjectPlace;
  readonly #lock: ProviderLock;
  readonly #choices = new Map<Requirement, Settled>();
  readonly #obtained = new Map<Requirement, Obtained>();

  private constructor(requirements: Requirements, surroundings: Surroundings, place: ProjectPlace, lock: ProviderLock) {
    this.requirements = requirements;
    this.surroundings = surroundings;
    this.#place = place;
    this.#lock = lock;
  }

  /** `draft` takes the place of the lock file. Throws a `DiagnosticError` for a damaged file. */
  static async read(
    tree: ModuleTree,
    place: ProjectPlace,
    diagnostics: Diagnostic[],
    draft?: ProviderLock,
  ): Promise<Installation> {
    const [sdks, lock, plugins] = await Promise.all([
      // The official Go host reads sdks/ beside the program, so a project with `main:` may keep it there.
      readSdks(place.providerLock ? [] : [place.projectDirectory, place.programDirectory]),
      draft ?? place.providerLock ?? readIntactProviderLock(place.projectDirectory),
      Plugins.open(place.projectDirectory, place.environment),
    ]);
    const added = sdks.map(({ descriptor }) => identityOfPackage(descriptor).name);
    const requirements = new Requirements(tree, added, diagnostics);
    return new Installation(requirements, { sdks, pins: lock.pins, plugins }, place, lock);
  }

  /** Of the packages whose versions are known, each once. */
  get descriptors(): PackageDescriptor[] {
    return [...new Set(this.#all.flatMap((choice) => (choice.kind === "ready" ? choice.descriptor : [])))];
  }

  /** Why no provider can serve some of the requirements. */
  get problems(): Diagnostic[] {
    return this.#all.flatMap((choice) => (choice.kind === "impossible" ? choice.problem : []));
  }

  /** What `pulumi install` must hand to the bridge, for each of its descriptors that no longer fits. */
  get bridgeParameters(): (readonly string[])[] {
    return this.#all.flatMap((choice) => (choice.kind === "outdated" ? [choice.parameters] : []));
  }

  choiceFor(requirement: Requirement): Settled {
    return remembered(this.#choices, requirement, () => {
      const choice = choose(requirement, this.surroundings);
      return choice.kind === "driven" ? this.#driven(requirement, choice.version) : choice;
    });
  }

  /**
   * Settles the versions of the Terraform providers, and brings those that the driver runs to this machine, side by
   * side. Gives the errors of those that cannot be had. Throws a `DiagnosticError` for a damaged file.
   */
  async obtain(reach: Reach): Promise<Diagnostic[]> {
    const { all } = this.requirements;
    const needsNone =
      all.every(({ source }) => source.ecosystem === "pulumi") && !this.descriptors.some(drivenProvider);
    if (needsNone) return [];
    const obtainer = await (await import("./obtain.ts")).Obtainer.open(
      this.#place,
      this.#lock,
      this.surroundings,
      reach,
    );
    const outcomes = await Promise.all(all.map((each) => obtainer.obtain(each)));
    for (const [position, requirement] of all.entries()) {
      const outcome = outcomes[position];
      if (!outcome) continue;
      this.#obtained.set(requirement, outcome);
      const { choice } = outcome;
      this.#choices.set(requirement, choice.kind === "driven" ? this.#driven(requirement, choice.version) : choice);
    }
    return outcomes.flatMap((outcome) => (outcome?.choice.kind === "impossible" ? outcome.choice.problem : []));
  }

  /** Sees to it that the engine finds the driver and the plugin of packaged modules, if a provider needs them. */
  provideDriver(): void {
    const { installDirectory, environment } = this.#place;
    const isNeeded = this.descriptors.some(drivenProvider) || this.#all.some(({ kind }) => kind === "absent");
    if (installDirectory === undefined) return;
    if (isNeeded) linkDriver(installDirectory, environment);
    if (this.descriptors.some(({ name }) => name === MODULE_PLUGIN.name))
      linkPlugin(MODULE_PLUGIN, installDirectory, environment);
  }

  /** The lock with the versions and hashes that are known now. Other entries stay: another stack may need them. */
  updatedLock(): ProviderLock {
    const [pins, packages] = [new Map(this.#lock.pins), new Map(this.#lock.packages)];
    for (const requirement of this.requirements.all) {
      const choice = this.choiceFor(requirement);
      const { pin = choice.kind === "ready" ? choice.pin : undefined, found } = this.#obtained.get(requirement) ?? {};
      const id = providerIdentity(found?.address ?? requirement.source.id);
      if (pin !== undefined) pins.set(id, pin);
      // The pin of a provider of the driver changes only once its package has passed the checks.
      else if (choice.kind === "ready" && !drivenProvider(choice.descriptor)) pins.delete(id);
      if (!found) continue;
      const { address, version, hashes } = found;
      for (const each of addressesOf(address)) if (packages.get(each)?.version !== version) packages.delete(each);
      packages.set(address, { version, hashes: mergeHashes(packages.get(address)?.hashes ?? {}, hashes) });
    }
    return { pins, packages };
  }

  get isPinned(): boolean {
    return printProviderLock(this.updatedLock()) === printProviderLock(this.#lock);
  }

  /** Writes the lock file, if there is news. */
  async pin(diagnostics: Diagnostic[]): Promise<void> {
    if (this.isPinned) return;
    try {
      await writeProviderLock(this.#place.projectDirectory, this.updatedLock());
    } catch (cause) {
      const detail = `Writing ${PROVIDER_LOCK_FILE_NAME} failed with ${errorCode(cause)}, so another run may choose other versions.`;
      const hint = "Run `pulumi install` where the project can be written to, and commit the file.";
      diagnostics.push(warning("Provider versions are not recorded", detail, undefined, hint));
    }
  }

  /** One for each provider that `dev_overrides` replaces. */
  get warnings(): Diagnostic[] {
    return [...this.#obtained.values()].flatMap((each) => each.warning ?? []);
  }

  get #all(): Settled[] {
    return this.requirements.all.map((requirement) => this.choiceFor(requirement));
  }

  #driven(requirement: Requirement, version: string | undefined): Settled {
    const { id: source, text } = requirement.source;
    if (version !== undefined)
      return { kind: "ready", descriptor: driverDescriptor({ source, version }, this.#sharesName(requirement)) };
    const detail = `No version of the Terraform provider ${text} has been chosen.`;
    const hint = "Name it in required_providers.";
    return { kind: "absent", problem: error("Provider not installed", detail, requirement.range, hint) };
  }

  /** Whether another provider of the same type has the plain name: an earlier one, or one that is in `sdks/`. */
  #sharesName(requirement: Requirement): boolean {
    const { all } = this.requirements;
    const { name } = requirement.source;
    const earlier = all.slice(0, all.indexOf(requirement));
    return (
      earlier.some(({ source }) => source.name === name) ||
      this.surroundings.sdks.some(({ descriptor }) => identityOfPackage(descriptor).name === name)
    );
  }
}
