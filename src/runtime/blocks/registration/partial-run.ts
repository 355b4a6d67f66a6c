import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import type { Run } from "../../core/run.ts";
import { PriorState } from "./prior-state.ts";
import { Registrations } from "./registrations.ts";

const MOST_NAMED = 5;

/** Says what an update with targets leaves undone, as far as the host can see. Call it when all is registered. */
export function leftUndone(run: Run): Diagnostic[] {
  const { skipped, passedOver } = run.state(Registrations);
  const names = [...skipped, ...passedOver].map(({ name }) => name);
  if (names.length === 0 || run.failed || run.state(PriorState).changesNothing) return [];
  const listed =
    names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");
  const detail = `This run leaves out changes to ${listed}. Outputs that need a resource which it does not create keep their values.`;
  const hint =
    "A target covers neither what it depends on, nor what is inside it. Add --target-dependents for a module's resources and a resource's provisioners, or update the whole stack.";
  return [warning("The update is incomplete", detail, undefined, hint)];
}
