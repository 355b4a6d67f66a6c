import { MalformedJsonError, type Members, type Sections, scanSections } from "./scan.ts";

/** Where everything in a document lies. It is stored beside the document, as JSON. */
export interface Table {
  readonly sections: readonly (readonly [path: string, members: Members])[];
  /** The other packages whose types a schema refers to, as `<name>/v<version>`. */
  readonly imports: readonly string[];
  /**
   * Whether the schema marks any property `replaceOnChanges`. Most do not, and then no type need be read to find one.
   */
  readonly hasReplaceOnChanges: boolean;
}

/** The bytes of a document, in memory or on disk. */
export interface Storage {
  read(start: number, end: number): string;
  /** Called when what was read is not JSON. */
  reject(): never;
  close(): void;
}

/** A large JSON document, of which only the members that are asked for are ever parsed. */
export class Document {
  readonly imports: readonly string[];
  readonly hasReplaceOnChanges: boolean;
  readonly #sections: ReadonlyMap<string, Members>;
  readonly #positions = new Map<string, ReadonlyMap<string, number>>();
  readonly #storage: Storage;

  constructor(table: Table, storage: Storage) {
    this.imports = table.imports;
    this.hasReplaceOnChanges = table.hasReplaceOnChanges;
    this.#sections = new Map(table.sections);
    this.#storage = storage;
  }

  names(section: string): readonly string[] {
    return this.#sections.get(section)?.names ?? [];
  }

  has(section: string, name: string): boolean {
    return this.#positionsIn(section).has(name);
  }

  /** `T` is what the document's format promises; it is not checked. */
  get<T>(section: string, name: string): T | undefined {
    const position = this.#positionsIn(section).get(name);
    if (position === undefined) return undefined;
    const [start = 0, end = 0] = this.#sections.get(section)?.offsets.slice(2 * position, 2 * position + 2) ?? [];
    const text = this.#storage.read(start, end);
    try {
      return JSON.parse(text) ?? undefined;
    } catch {
      return this.#storage.reject();
    }
  }

  close(): void {
    this.#storage.close();
  }

  #positionsIn(section: string): ReadonlyMap<string, number> {
    let positions = this.#positions.get(section);
    if (!positions) {
      positions = new Map(this.names(section).map((name, position) => [name, position]));
      this.#positions.set(section, positions);
    }
    return positions;
  }
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function buildTable(bytes: Buffer, sections: Sections): Table {
  return {
    sections: [...scanSections(bytes, sections)],
    imports: findImports(bytes),
    hasReplaceOnChanges: bytes.includes('"replaceOnChanges"'),
  };
}

export function documentInMemory(bytes: Buffer, table: Table): Document {
  return new Document(table, {
    read: (start, end) => bytes.toString("utf8", start, end),
    reject: () => {
      throw new MalformedJsonError("a member is not JSON");
    },
    close: () => {},
  });
}

const IMPORT_MARK = "/schema.json#/types/";

function findImports(bytes: Buffer): string[] {
  const imports = new Set<string>();
  for (let at = bytes.indexOf(IMPORT_MARK); at !== -1; at = bytes.indexOf(IMPORT_MARK, at + 1)) {
    const before = bytes.toString("latin1", Math.max(0, at - 300), at);
    const name = /"\$ref"\s*:\s*"[^"]*?([^/"]+\/v[^/"]*)$/.exec(before)?.[1];
    if (name !== undefined) imports.add(name);
  }
  return [...imports];
}
