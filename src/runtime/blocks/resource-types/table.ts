import type { BlockType, Implementation } from "../../../check/block-type.ts";
import { bindingOf } from "../../../check/checked-program.ts";
import type { GraphNode } from "../../../check/graph/node.ts";
import type { BlockCategory } from "../../../check/option-names.ts";
import { unknownValue } from "../../../values/build.ts";
import { memoize } from "../../../values/memoize.ts";
import type { Run } from "../../core/run.ts";
import { driverDataSource } from "./driver/data-source.ts";
import { ephemeralResource } from "./driver/ephemeral.ts";
import { driverProvider } from "./driver/provider.ts";
import { driverResource } from "./driver/resource.ts";
import { existenceCheck, existingResource } from "./existing.ts";
import { HOOK_BEHAVIOUR } from "./hook.ts";
import { packageFunction, packageResource } from "./package-types.ts";
import { BARE_COMPONENT_BEHAVIOUR, STASH_BEHAVIOUR } from "./pulumi-types.ts";
import { REMOTE_STATE_BEHAVIOUR } from "./remote-state.ts";
import type { FetchedBehaviour, ManagedBehaviour, ResourceType } from "./resource-type.ts";
import { STACK_REFERENCE_BEHAVIOUR } from "./stack-reference.ts";
import { TERRAFORM_DATA_BEHAVIOUR } from "./terraform-data.ts";

/** The type of a `resource`, `data` or `provider` node, with the code that runs it. */
export function resourceTypeOf(run: Run, node: GraphNode): ResourceType {
  return withBehaviour(run, bindingOf(run.program, node).type);
}

export function withBehaviour(run: Run, type: BlockType): ResourceType {
  return run.state(ResourceTypes).of(type);
}

export class ResourceTypes {
  /** A way in may set this before the pass begins, to run the blocks of a type in another way. */
  adapt = (type: ResourceType): ResourceType => type;
  readonly of = memoize((type: BlockType) => this.adapt({ ...type, ...behaviourOf(type) } as ResourceType));
}

function behaviourOf({ implementation, category }: BlockType): ManagedBehaviour | FetchedBehaviour {
  switch (implementation.kind) {
    case "package resource":
      return packageResource(implementation.shape, category === "provider");
    case "package function":
      return packageFunction(implementation.shape);
    case "driver":
      return driverBehaviour(implementation, category);
    case "read":
      return existingResource(implementation.shape);
    case "existence":
      return existenceCheck(implementation.shape);
    case "terraform_data":
      return TERRAFORM_DATA_BEHAVIOUR;
    case "stash":
      return STASH_BEHAVIOUR;
    case "bare component":
      return BARE_COMPONENT_BEHAVIOUR;
    case "hook":
      return HOOK_BEHAVIOUR;
    case "stack reference":
      return STACK_REFERENCE_BEHAVIOUR;
    case "remote state":
      return REMOTE_STATE_BEHAVIOUR;
    case "stand-in":
      return { toInputs: () => new Map(), fetch: async () => unknownValue() };
  }
}

function driverBehaviour(
  { owner, schema, token }: Extract<Implementation, { kind: "driver" }>,
  category: BlockCategory,
): ManagedBehaviour | FetchedBehaviour {
  if (category === "provider") return driverProvider(owner, schema);
  if (category === "data source") return driverDataSource(owner, token, schema);
  return category === "ephemeral resource" ? ephemeralResource(owner, schema) : driverResource(owner, schema);
}
