import type { Random } from "../scripted/random.ts";
import { SERVICES } from "./cloud.ts";
import { CHANGES, type Edit, RENAMES } from "./edits.ts";
import type { Group } from "./program.ts";

/** The ways to have Pulumi refresh. */
export const REFRESHES = ["up --refresh", "up --refresh --run-program", "refresh, then up"] as const;
export type Refresh = (typeof REFRESHES)[number];

/** What happens between the edits and the whole run that ends each step. */
export type Event =
  | { readonly kind: "plain" }
  | { readonly kind: "drift"; readonly deleted: string[]; readonly changed: string[]; readonly refresh: Refresh }
  | { readonly kind: "target"; readonly group: Group }
  | { readonly kind: "outage"; readonly service: string };

export interface Step {
  /** By the ID of the group. */
  readonly edits: ReadonlyMap<string, Edit>;
  readonly event: Event;
}

/** One round has these steps, in any order. */
const ROUND: readonly Event["kind"][] = ["plain", "plain", "drift", "target", "outage"];

/** Before it gives a step, it edits most of the groups, once each. `existing` names the real things of that moment. */
export function* randomSteps(groups: readonly Group[], existing: () => string[], random: Random): Generator<Step> {
  const made = new Set<Edit>();
  for (const kind of random.some(ROUND, ROUND.length)) {
    const choices = kind === "target" ? CHANGES : [...CHANGES, ...RENAMES];
    const edits = new Map<string, Edit>();
    for (const group of groups) {
      group.moves = [];
      if (random.chance(15)) continue;
      const suitable = choices.filter(({ suits }) => suits(group));
      const untried = suitable.filter((edit) => !made.has(edit));
      const edit = random.pick(untried.length > 0 ? untried : suitable);
      edit.apply(group, random);
      edits.set(group.id, edit);
      made.add(edit);
    }
    yield { edits, event: randomEvent(kind, groups, existing(), random) };
  }
}

function randomEvent(kind: Event["kind"], groups: readonly Group[], existing: string[], random: Random): Event {
  switch (kind) {
    case "plain":
      return { kind };
    case "target":
      return { kind, group: random.pick(groups) };
    case "outage":
      return { kind, service: random.pick(SERVICES) };
    case "drift": {
      const deleted = random.some(existing, 3);
      const objects = existing.filter((name) => name.startsWith("objects/") && !deleted.includes(name));
      return { kind, deleted, changed: random.some(objects, 2), refresh: random.pick(REFRESHES) };
    }
  }
}

export function describeStep({ edits, event }: Step) {
  return [...Array.from(edits, ([id, { name }]) => `${id}: ${name}`), describeEvent(event)].join("; ");
}

function describeEvent(event: Event) {
  switch (event.kind) {
    case "plain":
      return "up";
    case "target":
      return `up with ${event.group.label} as its target, then up`;
    case "outage":
      return `up while ${event.service} fail, then up --refresh`;
    case "drift":
      return `by hand, delete [${event.deleted}] and change [${event.changed}]; ${event.refresh}`;
  }
}
