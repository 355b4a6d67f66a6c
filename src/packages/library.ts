import type { PackageDescriptor, SchemaSource } from "../schema/descriptor.ts";
import type { Document } from "../schema/index/document.ts";
import type { Package } from "../schema/package.ts";
import type { BridgedProvider } from "../schema/pulumi-package.ts";
import { PulumiPackage } from "../schema/pulumi-package.ts";
import { ShapeReader } from "../schema/shape-reader.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { remembered } from "../values/memoize.ts";
import type { ProviderRelease } from "./driver.ts";
import { drivenProvider } from "./driver.ts";
import { DocumentLoader } from "./loader.ts";
import type { Plugins } from "./plugins.ts";
import type { ProjectPlace } from "./project-place.ts";
import { terraformNamesOf } from "./provider-source.ts";
import { bridgedProvider, identityOfPackage, packageKey } from "./sdks.ts";

/** How a program uses a package. */
export interface Usage {
  readonly localNames: readonly string[];
  /** The Terraform providers that it is asked to stand in for. */
  readonly terraformNames: readonly string[];
  /** Whether the program makes sense by the schema's own names. */
  fits(bySchema: Package): boolean;
}

const BRIDGE_MODULE_FORMAT = "(.*)(?:/[^/]*)";

const NO_USAGE: Usage = { localNames: [], terraformNames: [], fits: () => true };

interface Schema {
  readonly document: Document;
  readonly reader: ShapeReader;
  /** By the names in `document.imports`. */
  readonly imported: Map<string, ShapeReader | Error>;
}

/** Loads each package once, with those whose types it borrows. */
export class PackageLibrary {
  readonly #loader: DocumentLoader;
  readonly #plugins: Plugins;
  readonly #place: ProjectPlace;
  readonly #opened: { close(): void }[] = [];
  /** The program's own choices, which also serve when another package refers to them. */
  readonly #chosen: readonly PackageDescriptor[];
  readonly #schemas = new Map<string, Promise<Schema>>();
  readonly #packages = new Map<string, Promise<Package>>();

  constructor(source: SchemaSource, plugins: Plugins, place: ProjectPlace, chosen: readonly PackageDescriptor[] = []) {
    this.#loader = new DocumentLoader(source, plugins, place.environment);
    this.#plugins = plugins;
    this.#place = place;
    this.#chosen = chosen;
  }

  /** Rejects with whatever the source rejects with. Only the first `usage` of a package counts. */
  load(descriptor: PackageDescriptor, usage: Usage = NO_USAGE): Promise<Package> {
    return remembered(this.#packages, packageKey(descriptor), () => this.#readPackage(descriptor, usage));
  }

  close(): void {
    this.#loader.close();
    for (const each of this.#opened) each.close();
  }

  async #readPackage(asked: PackageDescriptor, usage: Usage): Promise<Package> {
    const release = drivenProvider(asked);
    if (release) return this.#drivenPackage(asked, release);
    const schema = await this.#schema(asked);
    await this.#loadImports(schema);
    const { document, reader } = schema;
    const downloadUrl = asked.downloadUrl ?? (document.get<string>("", "pluginDownloadURL") || undefined);
    const descriptor = { ...asked, downloadUrl };
    const base = asked.extension && (await this.load(this.#baseOf(asked)));
    const parts = { descriptor, schema: document, reader, base, localNames: usage.localNames };
    const bySchema = new PulumiPackage(parts);
    const [mapping, terraform] = await Promise.all([
      this.#mapping(bySchema, document, usage),
      this.#terraformProvider(descriptor),
    ]);
    return mapping || terraform ? new PulumiPackage({ ...parts, mapping, terraform }) : bySchema;
  }

  async #terraformProvider(descriptor: PackageDescriptor): Promise<BridgedProvider | undefined> {
    if (!bridgedProvider(descriptor)) return undefined;
    const provider = await (await import("./bridge.ts")).openBridgedProvider(descriptor, this.#loader, this.#place);
    if (provider) this.#opened.push(provider.functions);
    return provider;
  }

  async #drivenPackage(descriptor: PackageDescriptor, release: ProviderRelease): Promise<Package> {
    const opened = await (await import("./driven-package.ts")).openDrivenPackage(descriptor, release, this.#place);
    this.#opened.push(opened);
    return opened.package;
  }

  /**
   * Asking in vain makes the engine start every installed plugin, so a package that does not say it is bridged is
   * asked only when its tokens look so, or the program seems to be written in Terraform's names.
   */
  async #mapping(bySchema: Package, schema: Document, usage: Usage): Promise<Document | undefined> {
    const { descriptor, name } = bySchema;
    if (bridgedProvider(descriptor)) return this.#loader.mapping(descriptor, [name]);
    const attributed = /\[`([^`]+)` Terraform Provider\]/.exec(schema.get<string>("", "attribution") ?? "")?.[1];
    const likely = [terraformNamesOf(name), attributed ?? [], usage.terraformNames, usage.localNames, name];
    const names = [...new Set(likely.flat())];
    if (attributed !== undefined || usage.terraformNames.length > 0) return this.#loader.mapping(descriptor, names);
    // A failure here says less than what the program is then told of its names.
    if (!usage.fits(bySchema)) return this.#loader.mapping(descriptor, names).catch(() => undefined);
    const looksBridged = schema.get<{ moduleFormat?: string }>("", "meta")?.moduleFormat === BRIDGE_MODULE_FORMAT;
    if (!looksBridged || !this.#plugins.isKnownToMapper(descriptor.name)) return undefined;
    return this.#loader.unlikelyMapping(descriptor, names).catch(() => undefined);
  }

  #baseOf(extended: PackageDescriptor): PackageDescriptor {
    const base = { ...extended, extension: undefined };
    return this.#chosenNamed(identityOfPackage(base).name) ?? base;
  }

  #chosenNamed(name: string): PackageDescriptor | undefined {
    return this.#chosen.find((descriptor) => identityOfPackage(descriptor).name === name);
  }

  #schema(descriptor: PackageDescriptor): Promise<Schema> {
    return remembered(this.#schemas, packageKey(descriptor), async () => {
      const document = await this.#loader.schema(descriptor);
      const imported = new Map<string, ShapeReader | Error>();
      const reader = new ShapeReader(document, (name) => {
        const found = imported.get(name);
        if (found instanceof ShapeReader) return found;
        const detail = `The package ${identityOfPackage(descriptor).name} uses types of ${name}, whose schema could not be loaded: ${found?.message}`;
        throw new DiagnosticError(error("Missing package", detail, undefined, "Run `pulumi install`."));
      });
      return { document, reader, imported };
    });
  }

  /** A package that cannot be loaded is an error only once one of its types is needed. */
  async #loadImports(first: Schema): Promise<void> {
    const schemas = new Set([first]);
    for (const { document, imported } of schemas) {
      for (const name of document.imports) {
        try {
          const other = await this.#schema(this.#descriptorOfImport(name));
          imported.set(name, other.reader);
          schemas.add(other);
        } catch (cause) {
          imported.set(name, cause instanceof Error ? cause : new Error(String(cause)));
        }
      }
    }
  }

  /** Any version that is at hand spares a download. */
  #descriptorOfImport(reference: string): PackageDescriptor {
    const [name = "", version] = reference.split("/v");
    const installed = this.#plugins.installed(name);
    const atHand = version && installed.includes(version) ? version : installed[0];
    return this.#chosenNamed(name) ?? { name, version: atHand ?? (version || undefined) };
  }
}
