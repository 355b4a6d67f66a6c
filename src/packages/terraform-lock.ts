import { join } from "node:path";
import { readOptionalText } from "../sources/files.ts";
import { isVersion } from "../sources/providers/address.ts";
import { knownHashes } from "../sources/providers/hashes.ts";
import { readBody } from "../syntax/body.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import { parseFile } from "../syntax/parse.ts";
import { asLiteralString, readList } from "../syntax/static.ts";

export const TERRAFORM_LOCK_FILE_NAME = ".terraform.lock.hcl";

/** By provider address. Terraform does not say which platform a hash is for. */
export type TerraformLock = ReadonlyMap<string, { readonly version: string; readonly hashes: readonly string[] }>;

const FILE = { blocks: [{ type: "provider", labels: ["address"] }], partial: true };
const ENTRY = { required: ["version"], attributes: ["hashes"], partial: true };

/** Throws a `DiagnosticError` for a damaged file, since passing over it could cross a major version. */
export async function readTerraformLock(programDirectory: string): Promise<TerraformLock> {
  const lock = new Map<string, { version: string; hashes: string[] }>();
  const text = await readOptionalText(join(programDirectory, TERRAFORM_LOCK_FILE_NAME));
  if (text === undefined) return lock;
  const parsed = parseFile({ name: TERRAFORM_LOCK_FILE_NAME, text });
  const diagnostics: Diagnostic[] = [...parsed.diagnostics];
  for (const { labels, body } of readBody(parsed.body, FILE, diagnostics).blocks) {
    const { attributes } = readBody(body, ENTRY, diagnostics);
    const [written, listed] = [attributes.get("version")?.expression, attributes.get("hashes")?.expression];
    const version = (written && asLiteralString(written)) ?? "";
    if (written && !isVersion(version))
      diagnostics.push(error("Invalid provider version", "This must be one exact version.", written.range));
    const hashes = knownHashes(listed && readList(listed, diagnostics).map(asLiteralString));
    lock.set(labels[0]?.text.toLowerCase() ?? "", { version, hashes });
  }
  if (!hasErrors(diagnostics)) return lock;
  const hint = "Restore the file from version control, or delete it to have the providers' versions chosen afresh.";
  throw new DiagnosticError(diagnostics.slice(0, 1).map((diagnostic) => ({ ...diagnostic, hint })));
}
