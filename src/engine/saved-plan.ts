// The file that `pulumi preview --save-plan` writes.
import { parseJson } from "../sources/json.ts";

/** What a plan holds the registration of one resource to, as far as a host needs to know. */
export interface PlannedGoal {
  readonly dependencies?: readonly string[];
  readonly propertyDependencies?: Readonly<Record<string, readonly string[] | null>>;
  readonly ignoreChanges?: readonly string[];
}

/** By URN. */
export type SavedPlan = ReadonlyMap<string, PlannedGoal | undefined>;

/** Undefined for text that is not a plan, which the CLI refuses by itself. */
export function parseSavedPlan(text: string): SavedPlan | undefined {
  const { resourcePlans } = (parseJson(text) ?? {}) as { resourcePlans?: Record<string, { goal?: PlannedGoal }> };
  return resourcePlans && new Map(Object.entries(resourcePlans).map(([urn, { goal }]) => [urn, goal]));
}
