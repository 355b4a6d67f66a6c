// How validation goes on without a provider's schema: its blocks take any argument, and all they give is unknown.
import type { Module, Resource } from "../config/model.ts";
import { PATH_OPTIONS } from "../config/property-paths.ts";
import { Installation } from "../packages/installation.ts";
import { type Package, Packages, type PackagesOptions } from "../packages/packages.ts";
import type { Requirement } from "../packages/requirements.ts";
import { PROVIDER_TYPE_PREFIX } from "../schema/names.ts";
import { objectShape } from "../schema/shape.ts";
import { type Diagnostic, DiagnosticError, warning } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { Binding } from "./bindings.ts";
import type { FetchedBlockType } from "./block-type.ts";
import { type BlockCategory, collectOptions } from "./option-names.ts";

/** What a `SchemaSource` rejects with when the lack of a schema is to be no error. */
export class MissingSchema extends DiagnosticError {
  /** Why the schema is missing, as a clause to follow "because". */
  readonly reason: string;

  constructor(reason: string) {
    super([]);
    this.reason = reason;
  }
}

/**
 * Opens a program's packages for validation: it writes nothing, and a provider that is not installed is only a warning.
 */
export async function openPackagesAtHand(options: PackagesOptions, diagnostics: Diagnostic[]): Promise<PackagesAtHand> {
  const installation = await Installation.read(options.tree, options, diagnostics);
  await installation.obtain("offline");
  diagnostics.push(...installation.problems);
  return new PackagesAtHand(installation, options);
}

/** Keeps one warning for each provider whose schema is missing, however often it is used. */
export class PackagesAtHand extends Packages {
  readonly warnings = new Map<Requirement, Diagnostic>();
  readonly #installation: Installation;

  constructor(installation: Installation, options: PackagesOptions) {
    super(installation, options);
    this.#installation = installation;
  }

  override async forProvider(module: Module, localName: string, range?: Range): Promise<Package> {
    const requirement = this.#installation.requirements.of(module, localName, range);
    try {
      const { kind } = this.#installation.choiceFor(requirement);
      if (kind === "absent" || kind === "outdated") throw new MissingSchema("it is not installed in this project");
      return await super.forProvider(module, localName, range);
    } catch (cause) {
      if (cause instanceof MissingSchema) this.warnings.set(requirement, notChecked(requirement, cause));
      throw cause;
    }
  }
}

function notChecked({ source, range }: Requirement, { reason }: MissingSchema): Diagnostic {
  const detail = `The types and arguments of ${source.text} are not checked, because ${reason}.`;
  return warning("Provider schema not available", detail, range, "Run `pulumi install`.");
}

const NOTHING = objectShape([]);

export function isStandIn({ type }: Binding): boolean {
  return type.implementation.kind === "stand-in";
}

/**
 * Binds a block whose schema is missing.
 * Only its nested options are checked, since it takes a schema to tell an option at the top level from an argument.
 * Those that hold paths need one too.
 */
export function bindStandIn(resource: Resource, diagnostics: Diagnostic[]): Binding {
  const type: FetchedBlockType = {
    role: "fetched",
    category: categoryOf(resource),
    implementation: { kind: "stand-in" },
    inputs: NOTHING,
    outputs: NOTHING,
    isOpen: true,
    deferred: [...PATH_OPTIONS, ...resource.arguments.blocks.map(({ name }) => name)],
  };
  const options = collectOptions(type.category, resource.options, [], diagnostics);
  const withoutPaths = new Map([...options].filter(([name]) => !PATH_OPTIONS.has(name)));
  return { type, arguments: resource.arguments, options: withoutPaths, topLevelOptions: new Set() };
}

function categoryOf({ mode, type, options }: Resource): BlockCategory {
  if (mode === "ephemeral") return "ephemeral resource";
  if (mode === "data") return options.has("exists_id") ? "data block with exists_id" : "data source";
  if (options.has("read_id")) return "resource with read_id";
  return type.startsWith(PROVIDER_TYPE_PREFIX) ? "provider" : "resource";
}
