import type { InstanceAddress } from "../config/instance-address.ts";
import { parseUrn } from "../runtime/core/urn.ts";
import type { runProgram } from "../runtime/program.ts";
import { unmarked, withMarks } from "../values/marking.ts";
import { isSecret } from "../values/marks.ts";
import { withChangedMembers } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import type { TestStack } from "./engine/stack.ts";

export type Action = "none" | "create" | "update" | "replace" | "delete" | "read";

/** One instance of a resource or a data source, as a pass has left it. */
export interface Instance {
  readonly address: InstanceAddress;
  readonly value: Value;
  readonly action: Action;
  /** Set when the engine manages it. */
  readonly urn?: string;
  /** The value of its `replace_triggered_by`. */
  readonly trigger?: Value;
  readonly preventsDestroy?: boolean;
  /** How often a simulated resource has been replaced. */
  readonly replacements?: number;
}

/** What the run blocks with one `state_key` have made. */
export interface TestState {
  /** By `keyOf`, or for a data source by its address. */
  instances: ReadonlyMap<string, Instance>;
  /** Holds the real resources. It is made when a run block first reaches one. */
  stack?: TestStack;
  /** The program of the last apply, if destroying takes its hooks or its providers' ephemeral settings. */
  teardown?: typeof runProgram;
}

/** What tells a resource from others on any stack. */
export function keyOf(urn: string): string {
  const { types, name } = parseUrn(urn);
  return `${types.at(-1)}::${name}`;
}

/** The value without any trace of the resources that it came from, so that it can outlive their pass. */
export function detached(value: Value): Value {
  const bare = withChangedMembers(unmarked(value), detached);
  const { marks } = value;
  return withMarks(bare, marks && isSecret(marks) ? { ...marks, origin: undefined } : undefined);
}
