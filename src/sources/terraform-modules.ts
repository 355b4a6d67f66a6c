// What `terraform init` leaves in `.terraform/modules`, a directory that Terraform and we may use by turns.

import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readOptionalText } from "./files.ts";
import { member, parseJson, textMember } from "./json.ts";

/** What a copy is made from. */
export interface Installed {
  /** As the call has it. */
  readonly source: string;
  /** The release that a registry gave. */
  readonly version?: string;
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
  const path = join(root, "modules.json");
  const entries = existsSync(path) ? member(parseJson(readFileSync(path, "utf8")), "Modules") : undefined;
  if (!Array.isArray(entries)) return;
  const keyOf = (entry: unknown): string => textMember(entry, "Key") ?? "";
  const own = entries.find((entry) => keyOf(entry) === key);
  if (own === undefined) return;
  const known = textMember(own, "Source") ?? "";
  const isSameSource = known === source || (version !== undefined && known.replace(/^[^/]*\//, "") === source);
  const corrected = isSameSource
    ? entries.map((entry) => (entry === own ? { ...own, Version: version } : entry))
    : entries.filter((entry) => !`${keyOf(entry)}.`.startsWith(`${key}.`));
  const aside = join(root, `.${randomUUID()}.tmp`);
  writeFileSync(aside, JSON.stringify({ Modules: corrected }));
  renameSync(aside, path);
}
