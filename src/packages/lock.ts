import { rm } from "node:fs/promises";
import { join } from "node:path";
import { readOptionalText, writeAtomically } from "../sources/files.ts";
import { member, parseJson } from "../sources/json.ts";
import { sortVersions } from "../sources/version-constraint.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";

export const PROVIDER_LOCK_FILE_NAME = "pulumi-hcl.providers.json";

/** Exact versions by provider source. */
export type ProviderPins = ReadonlyMap<string, string>;

export async function readProviderPins(projectDirectory: string): Promise<ProviderPins> {
  const text = await readOptionalText(join(projectDirectory, PROVIDER_LOCK_FILE_NAME));
  if (text === undefined) return new Map();
  const providers = member(parseJson(text), "providers");
  const pins = typeof providers === "object" && providers !== null ? Object.entries(providers) : undefined;
  if (pins?.every(([, version]) => typeof version === "string" && sortVersions([version]).length > 0))
    return new Map(pins);
  throw new DiagnosticError(
    error(
      "Damaged lock file",
      `${PROVIDER_LOCK_FILE_NAME} is not a list of provider versions. A merge conflict is the usual cause.`,
      undefined,
      "Restore it from version control, or run `pulumi-hcl upgrade` to choose every provider's version afresh.",
    ),
  );
}

/** With nothing to pin, there is no file. */
export async function writeProviderPins(projectDirectory: string, pins: ProviderPins): Promise<void> {
  const path = join(projectDirectory, PROVIDER_LOCK_FILE_NAME);
  const providers = Object.fromEntries([...pins].sort(([a], [b]) => (a < b ? -1 : 1)));
  await (pins.size === 0
    ? rm(path, { force: true })
    : writeAtomically(path, `${JSON.stringify({ providers }, null, 2)}\n`));
}
