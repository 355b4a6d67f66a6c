import {
  accessSync,
  constants,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Script } from "node:vm";
import { crc32 } from "node:zlib";

/** A checksum of the rest, then the milliseconds of CPU that the process which wrote the entry had used. */
const HEADER_BYTES = 8;
/** V8 caches only the functions that have run, so a process that did this much more work writes the entry again. */
const GROWTH = 1.25;

interface Entry {
  readonly data: Buffer;
  readonly work: number;
}

/**
 * Keeps V8's bytecode between processes, which Node does by itself only from version 22. It holds code and never
 * data. Whatever goes wrong with it, the script is compiled from source.
 */
export class CodeCache {
  readonly #directory: string | undefined;
  readonly #buildId: string;
  readonly #compiled: { readonly file: string; readonly script: Script; readonly work: number }[] = [];

  constructor(installDirectory: string, buildId: string, environment: NodeJS.ProcessEnv) {
    // V8 trusts the bytes it is given, so a Node too old to have `crc32` goes without.
    this.#directory = typeof crc32 === "function" ? cacheDirectory(installDirectory, environment) : undefined;
    this.#buildId = buildId;
  }

  compile(name: string, build: (cachedData: Buffer | undefined) => Script): Script {
    if (this.#directory === undefined) return build(undefined);
    const file = join(this.#directory, `${this.#buildId}-${process.version}-${process.arch}-${name}.cache`);
    const entry = readEntry(file);
    const script = build(entry?.data);
    this.#compiled.push({ file, script, work: entry && !script.cachedDataRejected ? entry.work : 0 });
    return script;
  }

  save(): void {
    const { user, system } = process.cpuUsage();
    const work = Math.ceil((user + system) / 1000);
    const outgrown = this.#compiled.filter((entry) => work > entry.work * GROWTH);
    if (this.#directory === undefined || outgrown.length === 0) return;
    try {
      mkdirSync(this.#directory, { recursive: true });
      for (const name of readdirSync(this.#directory)) {
        if (!name.startsWith(this.#buildId)) rmSync(join(this.#directory, name), { force: true });
      }
      for (const { file, script } of outgrown) writeEntry(file, { data: script.createCachedData(), work });
    } catch {
      // The next start is slower, and nothing else.
    }
  }
}

/** Never a shared temporary directory: whoever can write an entry can run code. */
function cacheDirectory(installDirectory: string, environment: NodeJS.ProcessEnv): string | undefined {
  try {
    accessSync(installDirectory, constants.W_OK);
    return join(installDirectory, ".cache");
  } catch {
    const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = environment;
    const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
    return base ? join(base, "pulumi-hcl", "code") : undefined;
  }
}

function readEntry(file: string): Entry | undefined {
  try {
    const bytes = readFileSync(file);
    if (bytes.readUInt32LE(0) !== crc32(bytes.subarray(4))) return undefined;
    return { work: bytes.readUInt32LE(4), data: bytes.subarray(HEADER_BYTES) };
  } catch {
    return undefined;
  }
}

function writeEntry(file: string, { data, work }: Entry): void {
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), data]);
  bytes.writeUInt32LE(work, 4);
  bytes.writeUInt32LE(crc32(bytes.subarray(4)), 0);
  const temporary = `${file}.${process.pid}`;
  writeFileSync(temporary, bytes, { mode: 0o644 });
  renameSync(temporary, file);
}
