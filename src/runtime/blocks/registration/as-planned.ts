import type { Registration } from "../../../engine/monitor.ts";
import type { Run } from "../../core/run.ts";
import { possibleUrns } from "./possible-urns.ts";
import { Registrations } from "./registrations.ts";

/**
 * A saved plan fixes dependencies, but those of an unknown can turn out otherwise, as when `try` takes another branch.
 * The plan's are as good, if they are all registered and leave none out.
 */
export function asPlanned(run: Run, registration: Registration): Registration {
  const goal = run.settings.savedPlan?.get(possibleUrns(registration)[0] ?? "");
  if (!goal) return registration;
  const { dependencies = [], propertyDependencies = {} } = goal;
  const planned = new Set(dependencies);
  const { claimed } = run.state(Registrations);
  const actual = new Set(registration.dependencies);
  if (
    ![...actual].every((urn) => planned.has(urn)) ||
    !dependencies.every((urn) => actual.has(urn) || claimed.has(urn))
  )
    return registration;
  const ofInputs = Object.entries(propertyDependencies).map(([name, urns]): [string, readonly string[]] => [
    name,
    urns ?? [],
  ]);
  return { ...registration, dependencies, propertyDependencies: new Map(ofInputs) };
}
