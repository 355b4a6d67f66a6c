// Which Terraform address a resource of the stack has.

import type { InstanceAddress, Step } from "../config/instance-address.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import { MODULE_TYPE, parseUrn, STACK_TYPE } from "../runtime/core/urn.ts";

const KEYED_NAME = /^([\p{ID_Start}_][\p{ID_Continue}-]*)(?:\[(?:(\d+)|"((?:[^"\\]|\\.)*)")\])?$/su;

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
  readonly #byUrn: ReadonlyMap<string, CheckpointResource>;
  readonly #chosen: ReadonlyMap<string, InstanceAddress>;

  /** `chosen` are the program's addresses of the resources to which it gives a name or a parent of its choice, by URN. */
  constructor(resources: readonly CheckpointResource[], chosen: ReadonlyMap<string, InstanceAddress>) {
    this.#byUrn = new Map(resources.map((resource) => [resource.urn, resource]));
    this.#chosen = chosen;
  }

  /**
   * The address of a resource of this Terraform type, or with no type that of a module or a provider. Undefined for
   * one that no block of a module stands for, such as a part of a component.
   */
  of(resource: CheckpointResource, type?: string): InstanceAddress | undefined {
    const chosen = this.#chosen.get(resource.urn);
    if (chosen) return chosen;
    const parent = this.#byUrn.get(resource.parent ?? "");
    const isTop = !parent || parent.type === STACK_TYPE;
    const modules = isTop ? [] : parent.type === MODULE_TYPE ? this.of(parent) : undefined;
    const prefix = isTop ? "" : `${parseUrn(parent.urn).name}.`;
    const { name } = parseUrn(resource.urn);
    const step = name.startsWith(prefix) ? readKeyedName(name.slice(prefix.length)) : undefined;
    return modules && step && [...modules, { ...step, type }];
  }
}

/** Undoes `keyedName`. */
function readKeyedName(text: string): Step | undefined {
  const [, name, index, quoted] = KEYED_NAME.exec(text) ?? [];
  if (name === undefined) return undefined;
  const key = quoted?.replace(/\\(?:x(\w{2})|u(\w{4})|U(\w{8})|(.))/g, (_, x, u, long, letter: string) =>
    letter ? (GO_ESCAPES[letter] ?? letter) : String.fromCodePoint(Number.parseInt(x ?? u ?? long, 16)),
  );
  return { name, key: index === undefined ? key : Number(index) };
}
