// How validation goes on without a provider's schema: its blocks take any argument, and all they give is unknown.
import type { Module, Resource } from "../config/model.ts";
import { PATH_OPTIONS } from "../config/property-paths.ts";
import type { FunctionDefinition } from "../functions/function.ts";
import type { Installation } from "../schema/install/installation.ts";
import type { Requirement } from "../schema/install/requirements.ts";
import { PROVIDER_TYPE_PREFIX } from "../schema/names.ts";
import { type Package, Packages, type PackagesOptions } from "../schema/packages.ts";
import { objectShape } from "../schema/shape.ts";
import { type Diagnostic, DiagnosticError, warning } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { unknownValue } from "../values/build.ts";
import { collectOptions, type OptionHolder } from "./options/names.ts";
import { ProviderFunctions } from "./providers/functions.ts";
import type { Binding } from "./resources/bindings.ts";
import type { FetchedType } from "./resources/resource-type.ts";
import type { Site } from "./site.ts";

/** What a `SchemaSource` rejects with when that is to be no error. */
export class MissingSchema extends DiagnosticError {
  /** To follow "because". */
  readonly reason: string;

  constructor(reason: string) {
    super([]);
    this.reason = reason;
  }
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
      if (this.#installation.choiceFor(requirement).kind === "uninstalled") {
        throw new MissingSchema("it is not installed in this project");
      }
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

/** The functions of a provider whose schema is missing give an unknown. */
export class FunctionsAtHand extends ProviderFunctions {
  override find(site: Site, name: string, awaited: Promise<unknown>[]): FunctionDefinition | undefined {
    const definition = super.find(site, name, awaited);
    if (!definition) return undefined;
    const body: FunctionDefinition["body"] = (...call) => {
      try {
        return definition.body(...call);
      } catch (cause) {
        if (cause instanceof MissingSchema) return unknownValue();
        throw cause;
      }
    };
    return { ...definition, body };
  }
}

const NOTHING = objectShape([]);
const fetchUnknown: FetchedType["fetch"] = async () => unknownValue();

export function isStandIn({ type }: Binding): boolean {
  return type.role === "fetched" && type.fetch === fetchUnknown;
}

/** Only a schema tells an option at the top level from an argument, so just the nested ones are checked. */
export function bindStandIn(resource: Resource, diagnostics: Diagnostic[]): Binding {
  const type: FetchedType = {
    role: "fetched",
    holder: holderOf(resource),
    inputs: NOTHING,
    outputs: NOTHING,
    isOpen: true,
    deferred: [...PATH_OPTIONS, ...resource.arguments.blocks.map(({ name }) => name)],
    lower: () => new Map(),
    fetch: fetchUnknown,
  };
  collectOptions(type.holder, resource.options, [], diagnostics);
  return { type, options: new Map(), topLevelOptions: new Set() };
}

function holderOf({ mode, type, options }: Resource): OptionHolder {
  if (mode === "data") return options.has("exists_id") ? "data block with exists_id" : "data source";
  if (options.has("read_id")) return "resource with read_id";
  return type.startsWith(PROVIDER_TYPE_PREFIX) ? "provider" : "resource";
}
