import type { StateVersion } from "../terraform/state-file.ts";

/** The stack config that says which Terraform state the stack came from, as `<lineage>@<serial>`. A stored format. */
export const ADOPTED_STATE_KEY = "hcl:adoptedState";

export function adoptedVersion(config: ReadonlyMap<string, string>): StateVersion | undefined {
  const [, lineage, serial] = /^(.*)@(\d+)$/.exec(config.get(ADOPTED_STATE_KEY) ?? "") ?? [];
  return lineage === undefined ? undefined : { lineage, serial: Number(serial) };
}

export function versionText({ lineage, serial }: StateVersion): string {
  return `${lineage}@${serial}`;
}
