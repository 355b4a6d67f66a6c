import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, symlink } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { SourceError } from "./fetch-context.ts";

export interface ArchiveLimits {
  readonly bytes: number;
  readonly entries: number;
}

function unsafe(name: string, problem: string): SourceError {
  return new SourceError("Unsafe module archive", `The archive's entry ${JSON.stringify(name)} ${problem}.`);
}

function leavesRoot(path: string): boolean {
  return /^(?:\/|[a-z]:|\.\.(?:\/|$))/i.test(path);
}

function normalize(path: string): string {
  return posix.normalize(path.replaceAll("\\", "/")).replace(/(?<=.)\/$/, "");
}

/** Writes an archive's entries into one directory and nowhere else. Links are made last, so no write follows one. */
export class PackageWriter {
  readonly #root: string;
  readonly #limits: ArchiveLimits;
  readonly #fileDigests = new Map<string, string>();
  readonly #links = new Map<string, string>();
  #bytes = 0;
  #entries = 0;

  constructor(root: string, limits: ArchiveLimits) {
    this.#root = root;
    this.#limits = limits;
  }

  async addDirectory(name: string): Promise<void> {
    await mkdir(join(this.#root, this.#admit(name)), { recursive: true });
  }

  async addFile(name: string, mode: number, content: AsyncIterable<Buffer>): Promise<void> {
    const path = this.#admit(name);
    const destination = join(this.#root, path);
    await mkdir(dirname(destination), { recursive: true });
    const hash = createHash("sha256");
    const count = (bytes: number): void => this.#count(bytes);
    await pipeline(
      async function* () {
        for await (const chunk of content) {
          count(chunk.length);
          hash.update(chunk);
          yield chunk;
        }
      },
      createWriteStream(destination, { mode: mode & 0o111 ? 0o755 : 0o644 }),
    );
    this.#fileDigests.set(path, hash.digest("hex"));
  }

  /** Adds an archive's hard link, as a copy of the file `original`. */
  async addCopy(name: string, mode: number, original: string): Promise<void> {
    const path = normalize(original);
    if (!this.#fileDigests.has(path)) throw unsafe(name, "links to a file outside the archive");
    if (path !== normalize(name)) await this.addFile(name, mode, createReadStream(join(this.#root, path)));
  }

  async addLink(name: string, written: string): Promise<void> {
    const path = this.#admit(name);
    // Once normalized, a target has ".." only at its start, where it climbs real directories and never a link.
    const target = normalize(written);
    if (/^(?:\/|[a-z]:)/i.test(target) || leavesRoot(posix.join(posix.dirname(path), target))) {
      throw unsafe(name, "links to a place outside the archive's directory");
    }
    await mkdir(dirname(join(this.#root, path)), { recursive: true });
    this.#links.set(path, target);
  }

  /** Gives a digest of names and contents, which stays the same when a server packs the same files anew. */
  async finish(): Promise<string> {
    for (const [path, target] of this.#links) await symlink(target, join(this.#root, path));
    const lines = [
      ...Array.from(this.#fileDigests, ([path, digest]) => JSON.stringify([path, "file", digest])),
      ...Array.from(this.#links, ([path, target]) => JSON.stringify([path, "link", target])),
    ];
    return createHash("sha256").update(lines.sort().join("\n")).digest("hex");
  }

  #admit(name: string): string {
    if (++this.#entries > this.#limits.entries) {
      throw new SourceError(
        "Module too large",
        `The archive has more than the limit of ${this.#limits.entries} entries.`,
      );
    }
    const path = normalize(name);
    if (leavesRoot(path) || path.includes("\0")) throw unsafe(name, "would be written outside the archive's directory");
    return path;
  }

  #count(bytes: number): void {
    this.#bytes += bytes;
    if (this.#bytes <= this.#limits.bytes) return;
    const limit = `${this.#limits.bytes / 1024 / 1024} MiB`;
    throw new SourceError("Module too large", `The archive unpacks to more than the limit of ${limit}.`);
  }
}
