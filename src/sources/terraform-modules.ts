// What `terraform init` leaves in `.terraform/modules`, a directory that Terraform and we may use by turns.

import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readOptionalText } from "./files.ts";
import { member, parseJson, textMember } from "./json.ts";

const MANIFEST = "modules.json";

/** What a copy is made from. */
export interface Installed {
  /** As the call has it. */
  readonly source: string;
  /** The release that a registry gave. */
  readonly version?: string;
}

/** The release that `terraform init` chose for a call. */
export interface Choice {
  readonly version?: string;
  readonly commit?: string;
}

/** Empty unless Terraform has installed this very source for the call. */
export async function terraformChoice(root: string, key: string, source: string): Promise<Choice> {
  const own = manifestEntries(root).find((entry) => keyOf(entry) === key);
  if (!hasSource(own, source)) return {};
  const version = textMember(own, "Version");
  return version ? { version } : { commit: await checkedOutCommit(join(root, key)) };
}

/** Undefined unless the directory is a clone. */
export async function checkedOutCommit(directory: string): Promise<string | undefined> {
  const read = async (name: string): Promise<string | undefined> =>
    (await readOptionalText(join(directory, ".git", name)))?.trim();
  const head = await read("HEAD");
  return head?.startsWith("ref: ") ? read(head.slice("ref: ".length)) : head;
}

/**
 * Keeps Terraform's `modules.json` true for a copy that is about to be replaced. An entry of another source is dropped,
 * so that Terraform asks for `terraform init` and does not take the new files for the old ones. It is synchronous
 * because all the calls of a program share the file.
 */
export function correctTerraformManifest(root: string, key: string, { source, version }: Installed): void {
  const entries = manifestEntries(root);
  const own = entries.find((entry) => keyOf(entry) === key);
  if (own === undefined) return;
  const corrected = hasSource(own, source)
    ? entries.map((entry) => (entry === own ? { ...own, Version: version } : entry))
    : entries.filter((entry) => !`${keyOf(entry)}.`.startsWith(`${key}.`));
  const aside = join(root, `.${randomUUID()}.tmp`);
  writeFileSync(aside, JSON.stringify({ Modules: corrected }));
  renameSync(aside, join(root, MANIFEST));
}

function manifestEntries(root: string): object[] {
  const path = join(root, MANIFEST);
  const entries = existsSync(path) ? member(parseJson(readFileSync(path, "utf8")), "Modules") : undefined;
  return Array.isArray(entries) ? entries : [];
}

function keyOf(entry: unknown): string {
  return textMember(entry, "Key") ?? "";
}

/** Terraform writes a registry's module with the registry's host. */
function hasSource(entry: unknown, source: string): boolean {
  const known = textMember(entry, "Source") ?? "";
  return known === source || (textMember(entry, "Version") !== undefined && known.replace(/^[^/]*\//, "") === source);
}
