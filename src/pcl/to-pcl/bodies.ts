// What each kind of resource type makes of a block's arguments.

import type { Binding } from "../../check/bindings.ts";
import { BARE_COMPONENT, TERRAFORM_DATA } from "../../check/built-in-types.ts";
import type { Resource } from "../../config/model.ts";
import { bridgedProvider } from "../../packages/sdks.ts";
import { objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { isIdentifier } from "../../syntax/characters.ts";
import { convertArguments } from "./arguments.ts";
import { type Code, type Member, NULL_CODE } from "./code.ts";
import { fittingTimeouts, readableOutputs, unignorable } from "./driven.ts";
import { convert } from "./expressions.ts";
import type { PathShapes } from "./options.ts";
import { notImplemented, type Scope } from "./scope.ts";
import { NO_SHAPE, resourceShape, untyped } from "./shapes.ts";

export interface Body {
  /** The block's type in PCL. */
  readonly keyword: "resource" | "read" | "component";
  readonly token?: string;
  readonly members: readonly Member[];
  /** The shape of one instance. */
  readonly shape: Shape;
  readonly paths: PathShapes;
  /** Values whose change replaces it. */
  readonly triggers?: readonly Code[];
}

export const STACK_REFERENCE = "pulumi:pulumi:StackReference";

export function resourceBody(resource: Resource, binding: Binding, scope: Scope): Body {
  const { type, options } = binding;
  if (type === TERRAFORM_DATA) return terraformDataBody(resource, scope);
  if (type === BARE_COMPONENT) return componentBody(resource, scope);
  const id = options.get("read_id")?.expression;
  if (!id || !type.package) {
    const body = schemaBody(binding, scope);
    return { ...body, members: [...body.members, ...fittingTimeouts(resource, binding, scope)] };
  }
  const body = schemaBody(binding, scope, type.package.resource(resource.type).token);
  return { ...body, keyword: "read", members: [member("id", convert(id, scope, STRING_SHAPE)), ...body.members] };
}

export function schemaBody(
  binding: Binding,
  scope: Scope,
  token = binding.type.role === "managed" ? binding.type.token : STACK_REFERENCE,
): Body {
  const { type, topLevelOptions } = binding;
  if (type.package) scope.module.usedPackages.add(type.package);
  const members = convertArguments(binding.arguments, type.inputs, scope, topLevelOptions);
  if (type.implementation.kind === "driver") {
    const { schema } = type.implementation;
    const { properties } = readableOutputs(type.outputs, schema);
    const shape = { ...resourceShape(() => properties, token), isRecord: type.category === "resource" };
    return { keyword: "resource", token, members, shape, paths: { ...type, leavesOut: unignorable(schema) } };
  }
  // The bridge has a second name for Terraform's `id`, which is the resource's ID.
  const outputs = new Map(type.outputs.properties);
  if (type.package && bridgedProvider(type.package.descriptor) && outputs.get("id")?.shape.kind === "string")
    outputs.delete("id");
  return {
    keyword: "resource",
    token,
    members,
    shape: resourceShape(() => outputs, token),
    paths: type,
  };
}

/** It is a Stash. Its `output` is the Stash's `input`, which follows every change. */
function terraformDataBody({ arguments: body, lifecycle }: Resource, scope: Scope): Body {
  const inputs = objectShape([{ name: "input", shape: NO_SHAPE }]);
  const others = new Set([...body.attributes.keys()].filter((name) => name !== "input"));
  const [input = member("input", NULL_CODE)] = convertArguments(body, inputs, scope, others);
  const shape = untyped(input.value.shape);
  const outputs = objectShape(
    ["input", "output"].map((name) => ({ name, pulumiName: "input", shape, required: true })),
  );
  const ignored = lifecycle.ignoreChanges;
  const isIgnored =
    ignored?.kind === "all" ||
    (ignored?.kind === "written" && ignored.paths.some(({ value }) => value[0] === "triggers_replace"));
  const trigger = isIgnored ? undefined : body.attributes.get("triggers_replace");
  return {
    keyword: "resource",
    token: TERRAFORM_DATA.token,
    members: [input],
    shape: resourceShape(() => outputs.properties),
    paths: { inputs, outputs: TERRAFORM_DATA.outputs, leavesOut: ["triggers_replace"] },
    triggers: trigger && [convert(trigger.expression, scope)],
  };
}

/** A component with a token and no body. Its inputs are its attributes. */
function componentBody({ arguments: { attributes } }: Resource, scope: Scope): Body {
  const [type, inputs] = ["type", "inputs"].map((name) => attributes.get(name)?.expression);
  const members = type ? [member("token", convert(type, scope))] : [];
  const written = inputs && convert(inputs, scope).members;
  if (written && [...written.keys()].every((name) => isIdentifier(name) && name !== "token")) {
    for (const [name, value] of written) members.push(member(name, value));
  } else if (inputs) {
    members.push(
      member("inputs", notImplemented(scope, inputs.range, "In PCL, a component's inputs are written out.")),
    );
  }
  return { keyword: "component", members, shape: resourceShape(() => new Map()), paths: BARE_COMPONENT };
}

function member(name: string, value: Code): Member {
  return { name, pulumiName: name, value };
}
