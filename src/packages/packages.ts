import type { Module, ModuleTree, Resource } from "../config/model.ts";
import { checkArguments } from "../schema/check-arguments.ts";
import type { PackageDescriptor, SchemaSource } from "../schema/descriptor.ts";
import type { Package } from "../schema/package.ts";
import { pluralOf } from "../schema/plural.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { remembered } from "../values/memoize.ts";
import { checkVersion } from "./choose.ts";
import { drivenProvider } from "./driver.ts";
import { Installation } from "./installation.ts";
import { PackageLibrary, type Usage } from "./library.ts";
import type { Plugins } from "./plugins.ts";
import type { ProjectPlace } from "./project-place.ts";
import type { Requirement } from "./requirements.ts";
import { identityOfPackage, packageKey } from "./sdks.ts";

export type { Package };

export interface PackagesOptions extends ProjectPlace {
  readonly tree: ModuleTree;
  readonly source: SchemaSource;
  /** Leaves the lock file as it is. */
  readonly readOnly?: boolean;
  /**
   * For a process that opens one program again and again: gives the library that it keeps under the key, or else keeps
   * the one that `open` makes. That process then closes it.
   */
  readonly keepLibrary?: (key: string, open: () => PackageLibrary) => PackageLibrary;
}

/**
 * Chooses a version of every provider and fetches those that the driver runs. It loads no schema yet. Throws a
 * `DiagnosticError` for a damaged file, or for the providers that cannot be had.
 */
export async function openPackages(options: PackagesOptions, diagnostics: Diagnostic[]): Promise<Packages> {
  const installation = await Installation.read(options.tree, options, diagnostics);
  const failures = await installation.obtain(options.readOnly ? "prefer at hand" : "fetch");
  if (failures.length > 0) throw new DiagnosticError(failures);
  diagnostics.push(...installation.warnings);
  // A program with errors may have been read only in part, and the rest may have other constraints.
  if (!options.readOnly && !hasErrors(diagnostics)) await installation.pin(diagnostics);
  installation.provideDriver();
  return new Packages(installation, options);
}

/** The packages of one program. */
export class Packages {
  readonly #installation: Installation;
  readonly #library: PackageLibrary;
  readonly #ownsLibrary: boolean;
  readonly #loaded = new Map<Requirement, Promise<Package>>();

  constructor(installation: Installation, options: PackagesOptions) {
    const chosen = installation.descriptors;
    const added = installation.surroundings.sdks.map(({ descriptor }) => descriptor);
    this.#installation = installation;
    const open = (): PackageLibrary =>
      new PackageLibrary(options.source, installation.surroundings.plugins, options, [...chosen, ...added]);
    this.#library = options.keepLibrary?.(libraryKey(installation), open) ?? open();
    this.#ownsLibrary = !options.keepLibrary;
  }

  /** The packages in `sdks/`, which a type may name without any declaration. */
  get addedNames(): string[] {
    return this.#installation.surroundings.sdks.map(({ descriptor }) => identityOfPackage(descriptor).name);
  }

  /** The local name of the provider that a type implies. */
  providerName(module: Module, type: string): string {
    return this.#installation.requirements.providerName(module, type);
  }

  /** The same object for the same package, whatever each module calls it. */
  forProvider(module: Module, localName: string, range?: Range): Promise<Package> {
    const requirement = this.#installation.requirements.of(module, localName, range);
    return remembered(this.#loaded, requirement, () => this.#load(requirement));
  }

  /** The package of a token that the engine has given, such as that of a resource reference. */
  forToken(token: string): Promise<Package> {
    const [first = "", module, member = ""] = token.split(":");
    const name = first === "pulumi" && module === "providers" ? member : first;
    const requirement = this.#installation.requirements.all.find((each) => {
      const choice = this.#installation.choiceFor(each);
      return choice.kind === "ready" && identityOfPackage(choice.descriptor).name === name;
    });
    if (requirement) return remembered(this.#loaded, requirement, () => this.#load(requirement));
    const added = this.#installation.surroundings.sdks.find(
      ({ descriptor }) => identityOfPackage(descriptor).name === name,
    );
    return this.#library.load(added?.descriptor ?? { name });
  }

  /** What provisioners run through. Its schema is not loaded. */
  commandPackage(): PackageDescriptor {
    return this.#descriptorOf(this.#installation.requirements.command());
  }

  close(): void {
    if (this.#ownsLibrary) this.#library.close();
  }

  #descriptorOf(requirement: Requirement): PackageDescriptor {
    const choice = this.#installation.choiceFor(requirement);
    if (choice.kind !== "ready") throw new DiagnosticError(choice.problem);
    return choice.descriptor;
  }

  async #load(requirement: Requirement): Promise<Package> {
    const descriptor = this.#descriptorOf(requirement);
    const loaded = await this.#library.load(descriptor, this.#usageOf(descriptor)).catch((cause: unknown) => {
      if (cause instanceof DiagnosticError) throw cause;
      throw new DiagnosticError(unavailable(requirement, descriptor, this.#installation.surroundings.plugins, cause));
    });
    const problem = checkVersion(requirement, loaded.version);
    if (problem) throw new DiagnosticError(problem);
    return loaded;
  }

  #usageOf(descriptor: PackageDescriptor): Usage {
    const key = packageKey(descriptor);
    const served = this.#installation.requirements.all.filter((requirement) => {
      const choice = this.#installation.choiceFor(requirement);
      return choice.kind === "ready" && packageKey(choice.descriptor) === key;
    });
    return {
      localNames: served.flatMap(({ localNames }) => [...localNames]),
      terraformNames: served.flatMap(({ source, standsInFor }) =>
        source.ecosystem === "terraform" ? [source.name] : [...standsInFor],
      ),
      fits: (bySchema) => served.every(({ resources }) => resources.every((resource) => fits(resource, bySchema))),
    };
  }
}

/** A library goes by the first use of each package, so it serves only programs that declare the same providers. */
function libraryKey({ requirements, surroundings }: Installation): string {
  const declared = requirements.all.filter(({ isImplied }) => !isImplied);
  return JSON.stringify([
    declared.map(({ source, localNames, standsInFor }) => [source.id, ...localNames, ...standsInFor]),
    surroundings.sdks.map(({ descriptor }) => packageKey(descriptor)),
  ]);
}

/** Whether the type exists, and no block or list is written in the singular, as Terraform has them. */
function fits({ mode, type, arguments: body }: Resource, bySchema: Package): boolean {
  if (mode === "ephemeral") return true;
  const diagnostics: Diagnostic[] = [];
  try {
    const { inputs } = mode === "data" ? bySchema.dataSource(type) : bySchema.resource(type);
    const isSingular = (name: string): boolean => !inputs.properties.has(name) && inputs.properties.has(pluralOf(name));
    if ([...body.attributes.keys()].some(isSingular)) return false;
    checkArguments({ ...body, attributes: new Map() }, inputs, diagnostics, { partial: true });
  } catch (cause) {
    if (cause instanceof DiagnosticError) return false;
    throw cause;
  }
  return !hasErrors(diagnostics);
}

function unavailable(
  { source, range, isImplied }: Requirement,
  descriptor: PackageDescriptor,
  plugins: Plugins,
  cause: unknown,
): Diagnostic {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const { name, version } = descriptor;
  const isMissing = !drivenProvider(descriptor) && !plugins.isLocal(name) && plugins.locate(descriptor) === undefined;
  const places = isMissing ? `\nPlaces tried: ${plugins.placesOf(descriptor)}.` : "";
  const fromFile = ` With no network, run \`pulumi plugin install resource ${name} ${version ?? "<version>"} --file <path>\`.`;
  const hint = isImplied
    ? `If ${source.text} is not the provider you mean, give its source in required_providers. Then run`
    : "Run";
  return error(
    "Provider not available",
    `The schema of ${source.text} could not be loaded: ${reason}${places}`,
    range,
    `${hint} \`pulumi install\`.${isMissing ? fromFile : ""}`,
  );
}
