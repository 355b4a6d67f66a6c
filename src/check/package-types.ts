import type { Package } from "../schema/package.ts";
import { pulumiPath } from "../schema/paths.ts";
import type { FunctionShape, ResourceShape } from "../schema/shape.ts";
import { BOOL_SHAPE, objectShape } from "../schema/shape.ts";
import type { FetchedBlockType, ManagedBlockType } from "./block-type.ts";

/** A resource, a remote component or the provider of a package. */
export function managedType(owner: Package, shape: ResourceShape): ManagedBlockType {
  return {
    role: "managed",
    category: shape === owner.provider ? "provider" : shape.isComponent ? "component" : "resource",
    implementation: { kind: "package resource", shape },
    package: owner,
    shape,
    token: shape.token,
    kind: shape.isComponent ? "remote" : "custom",
    inputs: shape.inputs,
    outputs: shape.outputs,
    path: (path, diagnostics) => pulumiPath(path, [shape.inputs, shape.outputs], diagnostics),
  };
}

/** A `data` block that calls a function of a package. */
export function dataSourceType(owner: Package, shape: FunctionShape): FetchedBlockType {
  return {
    role: "fetched",
    category: "data source",
    implementation: { kind: "package function", shape },
    package: owner,
    inputs: shape.inputs,
    outputs: shape.outputs,
    isOpen: shape.returns !== undefined,
  };
}

/** A `resource` block with `read_id`. It is in state, but the engine never changes or deletes it. */
export function readType(owner: Package, shape: ResourceShape): FetchedBlockType {
  return {
    role: "fetched",
    category: "resource with read_id",
    implementation: { kind: "read", shape },
    package: owner,
    inputs: shape.stateInputs,
    outputs: shape.outputs,
  };
}

/** A `data` block of a resource type, with `exists_id`. */
export function existenceType(owner: Package, shape: ResourceShape): FetchedBlockType {
  return {
    ...readType(owner, shape),
    category: "data block with exists_id",
    implementation: { kind: "existence", shape },
    outputs: objectShape([{ name: "exists", shape: BOOL_SHAPE }]),
  };
}
