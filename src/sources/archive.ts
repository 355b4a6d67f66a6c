import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";
import { extract } from "tar-stream";
import { type Entry, getFileNameLowLevel, openPromise, type ZipFile } from "yauzl";
import { errorCode } from "../functions/files/error-code.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { type ArchiveLimits, PackageWriter } from "./package-writer.ts";

const ARCHIVE_LIMITS: ArchiveLimits = { bytes: 1024 * 1024 * 1024, entries: 100_000 };

export type ArchiveFormat = "zip" | "tar" | "gzip" | "bzip2" | "xz" | "zstd";

const SIGNATURES: readonly (readonly [ArchiveFormat, offset: number, bytes: string])[] = [
  ["tar", 257, "ustar"],
  ["zip", 0, "PK"],
  ["gzip", 0, "\x1f\x8b"],
  ["bzip2", 0, "BZh"],
  ["xz", 0, "\xfd7zXZ"],
  ["zstd", 0, "\x28\xb5\x2f\xfd"],
];
const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const UTF8_NAMES = 0x800;
const MAX_LINK_BYTES = 4096;

/** Tells an archive's format by its content, since servers name their files freely. Undefined for any other file. */
export async function archiveFormat(file: string): Promise<ArchiveFormat | undefined> {
  const handle = await open(file);
  try {
    const start = (await handle.read(Buffer.alloc(512))).buffer.toString("latin1");
    return SIGNATURES.find(([, offset, bytes]) => start.startsWith(bytes, offset))?.[0];
  } finally {
    await handle.close();
  }
}

/** Unpacks an archive into a directory, and gives the digest of what it wrote. */
export async function unpack(
  file: string,
  format: ArchiveFormat,
  directory: string,
  context: FetchContext,
  limits: ArchiveLimits = ARCHIVE_LIMITS,
): Promise<string> {
  const writer = new PackageWriter(directory, limits);
  try {
    await (format === "zip" ? unzip(file, writer, context) : untar(file, format, writer, context));
    return await writer.finish();
  } catch (cause) {
    if (cause instanceof SourceError || !(cause instanceof Error) || errorCode(cause) === "ENOSPC") throw cause;
    throw new SourceError("Damaged module archive", `The archive cannot be unpacked: ${cause.message}.`);
  }
}

async function unzip(file: string, writer: PackageWriter, { signal }: FetchContext): Promise<void> {
  const zip = await openPromise(file, { lazyEntries: true, decodeStrings: false });
  for await (const entry of zip.eachEntry()) {
    signal.throwIfAborted();
    // The zip of most systems writes UTF-8 without saying so.
    const name = getFileNameLowLevel(UTF8_NAMES, entry.fileNameRaw, entry.extraFields, false);
    const mode = entry.externalFileAttributes >>> 16;
    if (name.endsWith("/")) {
      await writer.addDirectory(name);
    } else if ((mode & FILE_TYPE_BITS) === SYMBOLIC_LINK && entry.uncompressedSize <= MAX_LINK_BYTES) {
      const chunks: Buffer[] = [];
      for await (const chunk of zipContent(zip, entry, name)) chunks.push(chunk);
      await writer.addLink(name, Buffer.concat(chunks).toString("utf8"));
    } else {
      await writer.addFile(name, mode, zipContent(zip, entry, name));
    }
  }
}

async function* zipContent(zip: ZipFile, entry: Entry, name: string): AsyncIterable<Buffer> {
  let checksum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    // Node has crc32 from 20.15 on.
    checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32;
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new Error(`${JSON.stringify(name)} does not match its checksum`);
}

async function untar(file: string, format: ArchiveFormat, writer: PackageWriter, context: FetchContext): Promise<void> {
  const entries = extract();
  const reading = pipeline(decompress(file, format, context), entries, { signal: context.signal });
  // Its failure also ends the loop, which reports it.
  reading.catch(() => {});
  for await (const entry of entries) {
    const { name, type, mode = 0, linkname } = entry.header;
    if (type === "file" || type === "contiguous-file") await writer.addFile(name, mode, entry as AsyncIterable<Buffer>);
    else if (type === "directory") await writer.addDirectory(name);
    else if (type === "symlink") await writer.addLink(name, linkname ?? "");
    else if (type === "link") await writer.addCopy(name, mode, linkname ?? "");
    else throw new Error(`${JSON.stringify(name)} is not a file, a directory or a link`);
    entry.resume();
  }
  await reading;
}

async function* decompress(file: string, format: ArchiveFormat, context: FetchContext): AsyncIterable<Buffer> {
  if (format === "tar") {
    yield* createReadStream(file);
  } else if (format === "gzip") {
    const gunzip = zlib.createGunzip();
    pipeline(createReadStream(file), gunzip).catch(() => {});
    yield* gunzip;
  } else {
    yield* decompressWith(format, file, context);
  }
}

/** Node has no decoder for these rarer formats, and each has a standard program of its own name. */
async function* decompressWith(program: string, file: string, { environment }: FetchContext): AsyncIterable<Buffer> {
  const child = spawn(program, ["-d", "-c", file], { env: environment, stdio: ["ignore", "pipe", "ignore"] });
  await once(child, "spawn").catch(() => {
    const detail = `The archive is compressed with ${program}, which is not on PATH.`;
    throw new SourceError("Cannot unpack module archive", detail, `Install ${program}, or use a .zip or a .tar.gz.`);
  });
  try {
    const closed = once(child, "close");
    yield* child.stdout;
    const [code] = await closed;
    if (code !== 0) throw new Error(`${program} rejects it`);
  } finally {
    child.kill();
  }
}
