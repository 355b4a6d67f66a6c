import { DRIVER } from "../packages/driver.ts";
import { bridgedProvider } from "../packages/sdks.ts";
import type { Package } from "../schema/package.ts";
import { pulumiPath } from "../schema/paths.ts";
import type { FunctionShape, ResourceShape } from "../schema/shape.ts";
import { BOOL_SHAPE, objectShape } from "../schema/shape.ts";
import type { TerraformPackage } from "../schema/terraform-package.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { FetchedBlockType, Implementation, ManagedBlockType } from "./block-type.ts";

/** A resource, a remote component or the provider of a package. */
export function managedType(owner: Package, shape: ResourceShape): ManagedBlockType {
  return {
    role: "managed",
    category: shape === owner.provider ? "provider" : shape.isComponent ? "component" : "resource",
    implementation: byDriver(owner, shape) ?? { kind: "package resource", shape },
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
    implementation: byDriver(owner, shape) ?? { kind: "package function", shape },
    package: owner,
    inputs: shape.inputs,
    outputs: shape.outputs,
    isOpen: shape.returns !== undefined,
  };
}

/** An `ephemeral` block. Throws a `DiagnosticError` if the package has no such type. */
export function ephemeralType(owner: Package, type: string, range: Range): FetchedBlockType {
  if (isDriven(owner))
    return { ...dataSourceType(owner, owner.ephemeralResource(type, range)), category: "ephemeral resource" };
  const [detail, hint] = bridgedProvider(owner.descriptor)
    ? ["runs through Pulumi's bridge", `Delete sdks/${owner.name} to have pulumi-hcl run the provider itself.`]
    : ["is a Pulumi package", "Read the value with a data source, or use the Terraform provider."];
  throw new DiagnosticError(
    error("Unsupported block", `${owner.name} ${detail}, and so has no ephemeral resources.`, range, hint),
  );
}

function byDriver(owner: Package, { terraform, token }: ResourceShape | FunctionShape): Implementation | undefined {
  return terraform && isDriven(owner) ? { kind: "driver", owner, schema: terraform, token } : undefined;
}

/** Whether the driver runs the package. The class is not asked, so that only a program with such a package loads it. */
export function isDriven(owner: Package | undefined): owner is TerraformPackage {
  return owner?.descriptor.name === DRIVER;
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
