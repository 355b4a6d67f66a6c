// Which Terraform address a resource of the stack has.

import type { InstanceAddress, Step } from "../config/instance-address.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import { propertiesIn } from "../engine/checkpoint.ts";
import type { Renumbering } from "../runtime/blocks/registration/instance-names.ts";
import { RECORD_TYPE, renumberingIn } from "../runtime/blocks/registration/instance-names.ts";
import { MODULE_TYPE, parseUrn } from "../runtime/core/urn.ts";

/** One step of a logical name, with the dot after it. */
const STEP = /([\p{ID_Start}_][\p{ID_Continue}-]*)(?:\[(?:(\d+)|"((?:[^"\\]|\\.)*)")\])?(?:\.(?!$)|$)/gsuy;

const GO_ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

export class Addresses {
  readonly #chosen: ReadonlyMap<string, InstanceAddress>;
  readonly #renumbering: Renumbering;
  /** The other way round. */
  readonly #keyed: Renumbering;

  /** `chosen` are the program's addresses of the resources whose name or parent an option sets, by URN. */
  constructor(resources: readonly CheckpointResource[], chosen: ReadonlyMap<string, InstanceAddress>) {
    const records = resources.filter(({ type }) => type === RECORD_TYPE);
    this.#chosen = chosen;
    this.#renumbering = renumberingIn(
      records.map(({ urn, outputs }) => ({ urn, outputs: propertiesIn(outputs) ?? new Map() })),
    );
    this.#keyed = new Map(Array.from(this.#renumbering, ([urn, actual]) => [actual, urn]));
  }

  /**
   * The address of a resource of this Terraform type, or with no type that of a provider. Undefined for one that no
   * block of a module stands for, such as a part of a component.
   */
  of(urn: string, type?: string): InstanceAddress | undefined {
    const chosen = this.#chosen.get(urn);
    if (chosen) return chosen;
    // After a list has shrunk, an instance may have the name of a sibling.
    const { name, types } = parseUrn(this.#keyed.get(urn) ?? urn);
    const steps = readLogicalName(name);
    const isUnderModules = steps.length === types.length && types.slice(0, -1).every((each) => each === MODULE_TYPE);
    return isUnderModules ? steps.with(-1, { name, ...steps.at(-1), type }) : undefined;
  }

  /** Whether the resource's key has gone to a sibling, and the update that was to delete it has ended too early. */
  isDisplaced(urn: string): boolean {
    return this.#renumbering.has(urn) && !this.#keyed.has(urn);
  }
}

/** Undoes `logicalName`. Gives no step for a name that is none. */
function readLogicalName(text: string): Step[] {
  const matches = [...text.matchAll(STEP)];
  if (matches.map(([whole]) => whole).join("") !== text) return [];
  return matches.map(([, name = "", index, quoted]) => ({
    name,
    key: index === undefined ? quoted && withoutGoEscapes(quoted) : Number(index),
  }));
}

function withoutGoEscapes(quoted: string): string {
  return quoted.replace(/\\(?:x(\w{2})|u(\w{4})|U(\w{8})|(.))/g, (_, x, u, long, letter: string) =>
    letter ? (GO_ESCAPES[letter] ?? letter) : String.fromCodePoint(Number.parseInt(x ?? u ?? long, 16)),
  );
}
