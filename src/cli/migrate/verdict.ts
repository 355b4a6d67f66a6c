import { counted } from "../../values/text.ts";
import type { Difference } from "./preview.ts";

/** What a preview of the adopted stack means for the user. */
export function verdict(differences: readonly Difference[]): string {
  if (differences.length === 0)
    return "The preview has no changes. From now on run pulumi up, and no longer terraform apply.\n";
  const width = Math.max(...differences.map(({ action }) => action.length));
  const lines = differences.map(
    ({ action, subject, details }) =>
      `  ${action.padEnd(width)}  ${subject}${details.length > 0 ? ` (${details.join(", ")})` : ""}`,
  );
  return [
    `The preview has ${counted(differences.length, "difference")}, which pulumi up would carry out:`,
    ...lines,
    "For the values, run pulumi preview --diff. If terraform plan -refresh=false shows less, check the variables and migrate again.\n",
  ].join("\n");
}
