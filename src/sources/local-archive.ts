import { archiveFormat, unpack } from "./archive.ts";
import type { ModuleCache } from "./cache.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { digestOfFile } from "./files.ts";

/** Gives the name that the archive's files have in the cache. It follows the archive as that changes. */
export async function unpackLocalArchive(path: string, cache: ModuleCache, context: FetchContext): Promise<string> {
  const format = await archiveFormat(path);
  if (format === undefined) {
    throw new SourceError("Not a module archive", `${path} is neither a directory, a zip file nor a tarball.`);
  }
  const content = `archive:${await digestOfFile(path)}`;
  if (!(await cache.has(content))) {
    await cache.add((directory) => unpack(path, format, directory, context).then(() => content));
  }
  return content;
}
