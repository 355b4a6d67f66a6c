import type { PackageDescriptor, SchemaSource } from "../schema/descriptor.ts";
import { entryPath, openEntry, schemaIndexDirectory, writeEntry } from "../schema/index/cache.ts";
import { asBuffer, buildTable, type Document, documentInMemory } from "../schema/index/document.ts";
import type { Sections } from "../schema/index/scan.ts";
import { MAPPING_SECTIONS } from "../schema/mapping.ts";
import { SCHEMA_SECTIONS } from "../schema/spec.ts";
import type { Environment } from "../sources/home.ts";
import type { Plugins } from "./plugins.ts";
import { bridgedProvider, identityOfPackage, packageKey } from "./sdks.ts";

type Kind = "schema" | "mapping" | "no-mapping" | "terraform";

/** Gives schemas and mappings from the index on disk, and asks the engine only for what is not there. */
export class DocumentLoader {
  readonly #source: SchemaSource;
  readonly #plugins: Plugins;
  readonly #directory: string;
  readonly #opened: Document[] = [];

  constructor(source: SchemaSource, plugins: Plugins, environment: Environment) {
    this.#source = source;
    this.#plugins = plugins;
    this.#directory = schemaIndexDirectory(environment);
  }

  async schema(descriptor: PackageDescriptor): Promise<Document> {
    const indexed = this.#indexed(descriptor, "schema");
    if (indexed) return indexed;
    // The engine has a cache too, by version, which would outlive an edit of a local plugin.
    const asked = this.#plugins.isLocal(descriptor.name) ? { ...descriptor, version: undefined } : descriptor;
    return this.#index(descriptor, "schema", await this.#source.getSchema(asked), SCHEMA_SECTIONS);
  }

  /** That there is none is not remembered: the engine also says so of a plugin that it does not look into. */
  async mapping(descriptor: PackageDescriptor, terraformNames: readonly string[]): Promise<Document | undefined> {
    const indexed = this.#indexed(descriptor, "mapping");
    if (indexed) return indexed;
    for (const name of terraformNames) {
      const bytes = await this.#source.getMapping(name, descriptor);
      if (bytes?.length) return this.#index(descriptor, "mapping", bytes, MAPPING_SECTIONS);
    }
    return undefined;
  }

  /** For a package that hardly has one, so that it is asked only once. */
  async unlikelyMapping(
    descriptor: PackageDescriptor,
    terraformNames: readonly string[],
  ): Promise<Document | undefined> {
    if (this.#indexed(descriptor, "no-mapping")) return undefined;
    const mapping = await this.mapping(descriptor, terraformNames);
    if (!mapping) await this.#index(descriptor, "no-mapping", Buffer.from("{}"), MAPPING_SECTIONS);
    return mapping;
  }

  /** The schema of the Terraform provider behind the bridge, which `read` asks it for. */
  async terraformSchema(
    descriptor: PackageDescriptor,
    read: () => Promise<Uint8Array | undefined>,
  ): Promise<Document | undefined> {
    const indexed = this.#indexed(descriptor, "terraform");
    const bytes = indexed ? undefined : await read();
    return bytes ? this.#index(descriptor, "terraform", bytes, MAPPING_SECTIONS) : indexed;
  }

  close(): void {
    for (const document of this.#opened) document.close();
  }

  #indexed(descriptor: PackageDescriptor, kind: Kind): Document | undefined {
    const path = this.#pathOf(descriptor, kind);
    const document = path === undefined ? undefined : openEntry(path);
    if (document) this.#opened.push(document);
    return document;
  }

  async #index(descriptor: PackageDescriptor, kind: Kind, data: Uint8Array, sections: Sections): Promise<Document> {
    const bytes = asBuffer(data);
    const table = buildTable(bytes, sections);
    const inMemory = documentInMemory(bytes, table);
    const path = this.#pathOf(descriptor, kind);
    // A local plugin runs whatever version is asked for, so only its own word counts.
    const isUnversioned = kind === "schema" && this.#plugins.isLocal(descriptor.name) && !inMemory.get("", "version");
    if (path === undefined || isUnversioned) return inMemory;
    await writeEntry(path, bytes, table);
    // Reading the new entry lets go of the bytes.
    return this.#indexed(descriptor, kind) ?? inMemory;
  }

  /** Undefined for a package whose documents could change while everything in the key stays the same. */
  #pathOf(descriptor: PackageDescriptor, kind: Kind): string | undefined {
    const { name, version } = identityOfPackage(descriptor);
    if (!descriptor.version || !version || /^0\.0\.0|dev|dirty/.test(version)) return undefined;
    if (bridgedProvider(descriptor)?.path !== undefined) return undefined;
    const plugins = [this.#plugins.fingerprint(descriptor.name, descriptor.version)];
    // A mapping comes from the newest installed plugin, whichever version is asked for.
    if (kind === "mapping") plugins.push(this.#plugins.installed(descriptor.name)[0] ?? "");
    if (plugins[0] === undefined) return undefined;
    const key = packageKey(descriptor) + plugins.join("\n");
    return entryPath(this.#directory, `${name}-${version}-${kind}`, key);
  }
}
