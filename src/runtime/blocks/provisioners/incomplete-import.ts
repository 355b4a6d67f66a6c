// The first release imported provisioners without their secret inputs, and without two outputs that the provider needs
// to update or delete them.
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Child } from "./child.ts";
import { ADOPTED_ID, printedOutputs } from "./command.ts";
import type { StoredProvisioner } from "./history.ts";

const INCOMPLETE = `.id == "${ADOPTED_ID}" and (.type | endswith(":Command")) and .outputs.stdout == null`;
const REPAIR = `(.deployment.resources[] | select(${INCOMPLETE})) |= (.inputs = .outputs | .outputs += {stdout: "", stderr: ""})`;

export function isDamaged({ type, outputs }: StoredProvisioner): boolean {
  return printedOutputs(type).some((name) => !outputs.has(name));
}

export function incompleteImport({ provisioner }: Child, severity: Diagnostic["severity"]): Diagnostic {
  return {
    severity,
    summary: "Imported provisioner is incomplete",
    detail: "An earlier release imported it without some properties, so it can be neither changed nor deleted.",
    range: provisioner.range,
    hint: `Add them to the state:\n  pulumi stack export | jq ${shellQuoted(REPAIR)} | pulumi stack import`,
  };
}
