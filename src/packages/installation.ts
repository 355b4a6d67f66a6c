import { rm } from "node:fs/promises";
import type { ModuleTree } from "../config/model.ts";
import { errorCode } from "../functions/files/error-code.ts";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { type Diagnostic, error, warning } from "../syntax/diagnostic.ts";
import { type Choice, choose, type Surroundings } from "./choose.ts";
import { drivenProvider, linkDriver } from "./driver.ts";
import { LocalProviders } from "./local-providers.ts";
import { PROVIDER_LOCK_FILE_NAME, readProviderPins, writeProviderPins } from "./lock.ts";
import { Plugins } from "./plugins.ts";
import type { ProjectPlace } from "./project-place.ts";
import { providerIdentity } from "./provider-source.ts";
import { type Requirement, Requirements } from "./requirements.ts";
import { bridgedProvider, identityOfPackage, readSdks } from "./sdks.ts";

/** What a program requires, and what the project and the machine have for it. The engine is not asked. */
export class Installation {
  readonly requirements: Requirements;
  readonly surroundings: Surroundings;
  readonly #place: ProjectPlace;
  readonly #choices = new Map<Requirement, Choice>();

  private constructor(requirements: Requirements, surroundings: Surroundings, place: ProjectPlace) {
    this.requirements = requirements;
    this.surroundings = surroundings;
    this.#place = place;
  }

  /** Throws a `DiagnosticError` for a damaged file. */
  static async read(tree: ModuleTree, place: ProjectPlace, diagnostics: Diagnostic[]): Promise<Installation> {
    const [sdks, pins, plugins] = await Promise.all([
      // The official Go host reads sdks/ beside the program, so a project with `main:` may keep it there.
      readSdks([place.projectDirectory, place.programDirectory]),
      readProviderPins(place.projectDirectory),
      Plugins.open(place.projectDirectory, place.environment),
    ]);
    const added = sdks.map(({ descriptor }) => identityOfPackage(descriptor).name);
    const requirements = new Requirements(tree, added, diagnostics);
    const needsProviders = requirements.all.some(({ source }) => source.ecosystem === "terraform");
    const providers = needsProviders ? await LocalProviders.open(place.programDirectory, place.environment) : undefined;
    return new Installation(requirements, { sdks, pins, plugins, providers }, place);
  }

  /** Of the packages that are ready to be used, each once. */
  get descriptors(): PackageDescriptor[] {
    const choices = this.requirements.all.map((requirement) => this.choiceFor(requirement));
    return [...new Set(choices.flatMap((choice) => (choice.kind === "ready" ? choice.descriptor : [])))];
  }

  choiceFor(requirement: Requirement): Choice {
    let choice = this.#choices.get(requirement);
    if (!choice) {
      choice = choose(requirement, this.surroundings, this.#sharesName(requirement));
      if (choice.kind === "uninstalled") choice = this.#clash(requirement) ?? choice;
      this.#choices.set(requirement, choice);
    }
    return choice;
  }

  /** Sees to it that the engine finds the driver, if a provider needs it. */
  provideDriver(): void {
    const { installDirectory, environment } = this.#place;
    if (installDirectory !== undefined && this.descriptors.some(drivenProvider))
      linkDriver(installDirectory, environment);
  }

  /** Records the chosen versions. Other pins stay: another stack's config may bring in other modules. */
  async pin(diagnostics: Diagnostic[]): Promise<void> {
    const { pins: before } = this.surroundings;
    const pins = new Map(before);
    for (const requirement of this.requirements.all) {
      const id = providerIdentity(requirement.source.id);
      const choice = this.choiceFor(requirement);
      if (choice.kind !== "ready") continue;
      if (choice.pin === undefined) pins.delete(id);
      else pins.set(id, choice.pin);
    }
    if (pins.size === before.size && [...pins].every(([id, version]) => before.get(id) === version)) return;
    try {
      await writeProviderPins(this.#place.projectDirectory, pins);
    } catch (cause) {
      const detail = `Writing ${PROVIDER_LOCK_FILE_NAME} failed with ${errorCode(cause)}, so another run may choose other versions.`;
      const hint = "Run `pulumi install` where the project can be written to, and commit the file.";
      diagnostics.push(warning("Provider versions are not recorded", detail, undefined, hint));
    }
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

  /** The bridge names a package after its provider's type, so installing one of two such would replace the other. */
  #clash(requirement: Requirement): Choice | undefined {
    const { name, text } = requirement.source;
    const rival = this.requirements.all.find(
      (other) => other !== requirement && other.source.ecosystem === "terraform" && other.source.name === name,
    );
    if (!rival) return undefined;
    const isFirst = this.requirements.all.indexOf(requirement) < this.requirements.all.indexOf(rival);
    if (isFirst && choose(rival, this.surroundings).kind !== "ready") return undefined;
    const rivalChoice = choose(rival, this.surroundings);
    if (rivalChoice.kind === "ready" && identityOfPackage(rivalChoice.descriptor).name !== name) return undefined;
    const detail = `The program requires both ${rival.source.text} and ${text}, and each would be the package "${name}".`;
    const hint = `If they are meant to be one, give them the same source. If not, run \`pulumi package add terraform-provider ${text} -- --provider-name ${name}2\`.`;
    return { kind: "impossible", problem: error("Two providers of one name", detail, requirement.range, hint) };
  }
}

/**
 * Forgets the versions that were chosen for the user, so that the next `pulumi install` chooses afresh. What
 * `pulumi package add` added stays. Gives the sources that need that install.
 */
export async function unpinProviders({
  projectDirectory,
  programDirectory,
  environment,
}: ProjectPlace): Promise<string[]> {
  const plugins = await Plugins.open(projectDirectory, environment);
  const pins = await readProviderPins(projectDirectory).catch(() => new Map<string, string>());
  const unpinned = new Set(pins.keys());
  await writeProviderPins(projectDirectory, new Map());
  for (const { descriptor, directory } of await readSdks([projectDirectory, programDirectory])) {
    const source = bridgedProvider(descriptor)?.source;
    if (source === undefined || plugins.isListedInProject(identityOfPackage(descriptor).name)) continue;
    await rm(directory, { recursive: true });
    unpinned.add(providerIdentity(source));
  }
  return [...unpinned].sort();
}
