// The types that need no provider.

import type { Resource } from "../config/model.ts";
import { printPropertyPath, pulumiPath } from "../schema/paths.ts";
import { ANY_SHAPE, BOOL_SHAPE, objectShape, STRING_SHAPE } from "../schema/shape.ts";
import type { BlockType, FetchedBlockType, ManagedBlockType } from "./block-type.ts";

const DATA_ARGUMENTS = [
  { name: "input", shape: ANY_SHAPE },
  { name: "triggers_replace", shape: ANY_SHAPE },
];

/** Terraform's `terraform_data`: the engine's built-in Stash, with `triggers_replace` as its replacement trigger. */
export const TERRAFORM_DATA: ManagedBlockType = {
  role: "managed",
  category: "terraform_data",
  implementation: { kind: "terraform_data" },
  token: "pulumi:index:Stash",
  kind: "custom",
  inputs: objectShape(DATA_ARGUMENTS),
  outputs: objectShape([...DATA_ARGUMENTS, { name: "output", shape: ANY_SHAPE }, { name: "id", shape: STRING_SHAPE }]),
  // The engine can ignore only all of `input`. The runtime sees to its parts, and to `triggers_replace`.
  path({ value: steps, range }, diagnostics) {
    const name = pulumiPath({ value: steps.slice(0, 1), range }, [TERRAFORM_DATA.outputs], diagnostics);
    return name === "id" || name === "triggers_replace" ? undefined : name;
  },
};

const STASH_INPUT = { name: "input", shape: ANY_SHAPE };

/** `pulumi_stash` keeps a value in state. Its `output` stays the `input` that it was created with. */
export const STASH: ManagedBlockType = {
  role: "managed",
  category: "pulumi_stash",
  implementation: { kind: "stash" },
  token: "pulumi:index:Stash",
  kind: "custom",
  inputs: objectShape([STASH_INPUT]),
  outputs: objectShape([STASH_INPUT, { name: "output", shape: ANY_SHAPE }]),
  path: (path, diagnostics) => pulumiPath(path, [STASH.outputs], diagnostics),
};

/** `pulumi_component` is a component of any type with nothing in it, for resources to name as their `parent`. */
export const BARE_COMPONENT: ManagedBlockType = {
  role: "managed",
  category: "pulumi_component",
  implementation: { kind: "bare component" },
  token: "hcl:index:Component",
  kind: "component",
  inputs: objectShape([
    { name: "type", shape: STRING_SHAPE, required: true },
    { name: "inputs", shape: { kind: "map", element: ANY_SHAPE } },
  ]),
  outputs: objectShape([]),
  path: ({ value }) => printPropertyPath(value[0] === "inputs" ? value.slice(1) : value) || "*",
};

/** The arguments of `pulumi_hook` beside its command. */
export const HOOK_FLAGS = ["on_dry_run", "ignore_errors", "retry"].map((name) => ({ name, shape: BOOL_SHAPE }));

/** `pulumi_hook` is a command that the engine runs around the steps of the resources that name it. */
export const HOOK: FetchedBlockType = {
  role: "fetched",
  category: "pulumi_hook",
  implementation: { kind: "hook" },
  inputs: objectShape([
    { name: "command", shape: { kind: "list", element: STRING_SHAPE }, required: true },
    ...HOOK_FLAGS,
  ]),
  deferred: ["command"],
  // What `self` has in the command.
  outputs: objectShape([
    ...["urn", "id", "name", "type"].map((name) => ({ name, shape: STRING_SHAPE })),
    ...["new_inputs", "old_inputs", "new_outputs", "old_outputs"].map((name) => ({ name, shape: ANY_SHAPE })),
  ]),
};

const STACK_NAME = { name: "name", shape: STRING_SHAPE, required: true };

/** `pulumi_stack_reference` gives the outputs of another stack. */
export const STACK_REFERENCE: FetchedBlockType = {
  role: "fetched",
  category: "stack reference",
  implementation: { kind: "stack reference" },
  inputs: objectShape([STACK_NAME]),
  outputs: objectShape([
    STACK_NAME,
    { name: "outputs", shape: ANY_SHAPE },
    { name: "secret_output_names", pulumiName: "secretOutputNames", shape: { kind: "list", element: STRING_SHAPE } },
  ]),
};

const REMOTE_STATE_ARGUMENTS = [
  { name: "backend", shape: STRING_SHAPE, required: true },
  { name: "config", shape: ANY_SHAPE },
  { name: "defaults", shape: ANY_SHAPE },
  { name: "workspace", shape: STRING_SHAPE },
];

/** `terraform_remote_state` gives the root outputs in the state of one of Terraform's backends. */
export const REMOTE_STATE: FetchedBlockType = {
  role: "fetched",
  category: "terraform_remote_state",
  implementation: { kind: "remote state" },
  inputs: objectShape(REMOTE_STATE_ARGUMENTS),
  outputs: objectShape([...REMOTE_STATE_ARGUMENTS, { name: "outputs", shape: ANY_SHAPE }]),
};

/** The built-in types by the keyword of their block, and then by name. */
export const BUILT_INS: Record<Resource["mode"], ReadonlyMap<string, BlockType>> = {
  resource: new Map<string, BlockType>([
    ["terraform_data", TERRAFORM_DATA],
    ["pulumi_component", BARE_COMPONENT],
    ["pulumi_hook", HOOK],
    ["pulumi_stash", STASH],
    ["pulumi_stackreference", STACK_REFERENCE],
    ["pulumi_stack_reference", STACK_REFERENCE],
  ]),
  data: new Map([["terraform_remote_state", REMOTE_STATE]]),
  ephemeral: new Map(),
};
