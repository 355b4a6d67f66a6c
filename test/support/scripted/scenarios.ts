// A random provider, and the life of many resources with it: create, a few edits, remove.
import { requiredProviders } from "../driver.ts";
import type { Files } from "../files.ts";
import { Configuration } from "./configurations.ts";
import { SOURCE_TYPE } from "./expressions.ts";
import { Random } from "./random.ts";
import { type ResourceType, randomResourceType } from "./schemas.ts";

const TYPES = 20;
const RESOURCES_PER_TYPE = 2;

export interface ScenarioStep {
  /** The text of each resource, by label. */
  resources: Record<string, string>;
  /** What a refresh finds, by label. Without it the step does not refresh. */
  drift?: Record<string, "changed" | "gone">;
}

export interface Scenario {
  script: { protocol: number; planDestroy: boolean; resources: Record<string, ResourceType> };
  steps: ScenarioStep[];
}

export function randomScenario(seed: string, protocol: number): Scenario {
  const random = new Random(seed);
  const types = Array.from(
    { length: TYPES },
    (_, index) => [`t${index}`, randomResourceType(random, protocol)] as const,
  );
  const all = types.flatMap(([name, { members }]) =>
    Array.from(
      { length: RESOURCES_PER_TYPE },
      (_, index) => new Configuration(random, `scripted_${name}`, `${name}_${index}`, members),
    ),
  );

  const steps: ScenarioStep[] = [];
  const edits = random.between(2, 3);
  const refreshing = random.between(1, edits);
  for (let position = 0; position <= edits; position++) {
    if (position > 0) for (const each of all) if (random.chance(80)) each.edit();
    const present = all.filter(() => random.chance(95));
    const texts = present.map((each) => [each.label, each.text()]);
    const source = `resource "scripted_source" "source" {\n  label = "source"\n  step = ${position}\n}\n`;
    const step: ScenarioStep = { resources: { source, ...Object.fromEntries(texts) } };
    if (position === refreshing) {
      // What is removed does not drift: Terraform would delete it as it was before the refresh, and Pulumi as it is.
      const drifted = present.filter(() => random.chance(40));
      step.drift = Object.fromEntries(drifted.map(({ label }) => [label, random.chance(25) ? "gone" : "changed"]));
    }
    steps.push(step);
  }
  steps.push({ resources: {} });

  const resources = { scripted_source: SOURCE_TYPE };
  for (const [name, type] of types) Object.assign(resources, { [`scripted_${name}`]: type });
  // As with the real SDKs, destroys are always planned on protocol 6.
  return { script: { protocol, planDestroy: protocol === 6 || random.chance(30), resources }, steps };
}

/** All that the directory holds at a step. The provider's log starts empty. */
export function filesOf({ script }: Scenario, { resources, drift = {} }: ScenarioStep): Files {
  return {
    "schema.json": JSON.stringify(script),
    "drift.json": JSON.stringify(drift),
    "calls.jsonl": "",
    "main.tf": [requiredProviders(["scripted"]), ...Object.values(resources)].join("\n"),
  };
}
