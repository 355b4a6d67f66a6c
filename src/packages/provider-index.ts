import { realpathSync, statSync } from "node:fs";
import { basename } from "node:path";
import { entryPath, openEntry, schemaIndexDirectory, writeEntry } from "../schema/index/cache.ts";
import { buildTable, documentInMemory } from "../schema/index/document.ts";
import { PROVIDER_SECTIONS, ProviderSchemas } from "../schema/provider-schemas.ts";
import type { Environment } from "../sources/home.ts";
import { describeProvider } from "../terraform/describe.ts";
import type { Launch } from "../terraform/plugin.ts";
import { Plugin } from "../terraform/plugin.ts";

/**
 * A smaller schema is asked for on every run. That takes no longer than a few milliseconds, and some small providers
 * make their schema from files in the program's directory.
 */
const LEAST_INDEXED_BYTES = 256 * 1024;

/** Undefined unless the schema of this very executable is in the index. */
export function indexedProviderSchemas({ executable, environment }: Launch): ProviderSchemas | undefined {
  const document = openEntry(indexPath(executable, environment));
  return document && new ProviderSchemas(document);
}

/** Asks a running provider for its schemas, and indexes them if they are large. Rejects with a `PluginError`. */
export async function askForSchemas(plugin: Plugin, launch: Launch): Promise<ProviderSchemas> {
  const bytes = Buffer.from(JSON.stringify(await describeProvider(plugin)));
  const table = buildTable(bytes, PROVIDER_SECTIONS);
  const isLarge = bytes.length >= LEAST_INDEXED_BYTES;
  if (isLarge) await writeEntry(indexPath(launch.executable, launch.environment), bytes, table);
  // Reading the new entry lets go of the bytes.
  return (isLarge && indexedProviderSchemas(launch)) || new ProviderSchemas(documentInMemory(bytes, table));
}

/** Starts the provider only if its schemas are not in the index. Rejects with a `PluginError`. */
export async function readProviderSchemas(launch: Launch): Promise<ProviderSchemas> {
  const indexed = indexedProviderSchemas(launch);
  if (indexed) return indexed;
  const plugin = new Plugin(launch);
  return askForSchemas(plugin, launch).finally(plugin.close);
}

function indexPath(executable: string, environment: Environment): string {
  const file = realpathSync(executable);
  const { size, mtimeMs } = statSync(file);
  return entryPath(schemaIndexDirectory(environment), `${basename(executable)}-driver`, `${file} ${size} ${mtimeMs}`);
}
