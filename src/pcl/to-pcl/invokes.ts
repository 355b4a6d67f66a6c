// Data sources, provider functions and methods, which are all expressions in PCL.

import { bindingOf } from "../../check/checked-program.ts";
import type { NodeOf } from "../../check/graph/node.ts";
import { methodOf } from "../../check/methods.ts";
import type { ProviderChoice } from "../../config/model.ts";
import type { Package } from "../../schema/package.ts";
import { ANY_SHAPE, BOOL_SHAPE, type FunctionShape } from "../../schema/shape.ts";
import { asLiteralString } from "../../syntax/static.ts";
import type { Call } from "../../syntax/tree.ts";
import { convertArguments } from "./arguments.ts";
import { type Code, callCode, listCode, type Member, NULL_CODE, objectCode, recordCode, stringCode } from "./code.ts";
import { convertDependsOn, convertProviderChoice, providerInSight } from "./dependencies.ts";
import { fittingTimeouts } from "./driven.ts";
import { convert } from "./expressions.ts";
import { repeatedValue } from "./repetition.ts";
import { notImplemented, type Scope } from "./scope.ts";
import { schemaOf } from "./shapes.ts";

/** The options of an invoke: PCL's name by HCL's. */
const INVOKE_OPTIONS: ReadonlyMap<string, string> = new Map([
  ["depends_on", "dependsOn"],
  ["parent", "parent"],
  ["plugin_download_url", "pluginDownloadUrl"],
  ["provider", "provider"],
  ["version", "version"],
]);

export function convertDataSource(node: NodeOf<"resource">, outer: Scope): Code {
  const { resource } = node;
  const binding = bindingOf(outer.module.program.checked, node);
  const { type, options, topLevelOptions } = binding;
  const owner = type.package;
  if (resource.mode === "ephemeral") {
    const hint = "Take the value from secret config or from a data source, in place of the notImplemented.";
    return notImplemented(outer, resource.range, "PCL has no ephemeral resources.", hint);
  }
  if (!owner) {
    const hint = "Read the outputs of a Pulumi stack with a stack reference instead.";
    return notImplemented(outer, resource.range, `PCL has nothing like ${resource.type}.`, hint);
  }
  outer.module.usedPackages.add(owner);
  return repeatedValue(resource.repetition, outer, (scope) => {
    const members = [
      ...convertArguments(binding.arguments, type.inputs, scope, topLevelOptions),
      ...fittingTimeouts(resource, binding, scope),
    ];
    if (options.has("exists_id")) return existenceCode(node, owner, members, scope);
    const shape = owner.dataSource(resource.type);
    return invokeCode(shape, shape.parameters ? inOrder(members, shape) : [objectCode(members)], [
      ["provider", providerOf(node, resource.provider, scope)],
      ["depends_on", convertDependsOn(resource.dependsOn, scope)],
      ...Array.from(options.values(), ({ name, expression }) => [name, convert(expression, scope)] as const),
    ]);
  });
}

/** A data block with `exists_id`. */
function existenceCode(node: NodeOf<"resource">, owner: Package, state: readonly Member[], scope: Scope): Code {
  const { type, range, provider, dependsOn } = node.resource;
  const { options } = bindingOf(scope.module.program.checked, node);
  const id = options.get("exists_id")?.expression;
  if (!id || options.size > 1 || dependsOn.length > 0 || providerOf(node, provider, scope)) {
    return notImplemented(scope, range, "PCL's resourceExists takes no provider and no options.");
  }
  const args = [
    stringCode(owner.resource(type).token),
    convert(id, scope),
    ...(state.length > 0 ? [objectCode(state)] : []),
  ];
  return recordCode([["exists", callCode("resourceExists", args, BOOL_SHAPE)]]);
}

/** The provider that a block names, or else the default one that its module declares. */
export function providerOf(
  node: NodeOf<"resource">,
  choice: ProviderChoice | undefined,
  scope: Scope,
): Code | undefined {
  if (choice) return convertProviderChoice(choice, scope);
  return providerInSight(scope.module.program.checked.providers.impliedBy(node), scope);
}

function inOrder(members: readonly Member[], { parameters = [] }: FunctionShape): Code[] {
  return parameters.map(({ pulumiName }) => members.find((each) => each.pulumiName === pulumiName)?.value ?? NULL_CODE);
}

function invokeCode(
  shape: FunctionShape,
  inputs: readonly Code[],
  given: readonly (readonly [string, Code | undefined])[],
): Code {
  const options = given.flatMap(([name, code]) => (code ? [[INVOKE_OPTIONS.get(name) ?? name, code] as const] : []));
  const args = [stringCode(shape.token), ...(inputs.length > 0 ? inputs : [recordCode([])])];
  return callCode("invoke", options.length > 0 ? [...args, recordCode(options)] : args, shape.returns ?? shape.outputs);
}

/**
 * Converts a provider function's call to an invoke.
 * Undefined for a function that only the Terraform provider has, and not its Pulumi package.
 */
export function convertProviderFunction(call: Call, scope: Scope): Code | undefined {
  const { functionProviders, usedPackages, graph, program } = scope.module;
  const [, localName = "", name = ""] = call.name.split("::");
  const owner = functionProviders.get(localName);
  const shape = owner?.findProviderFunction(name);
  if (!owner || !shape || call.expandsLast) return undefined;
  usedPackages.add(owner);
  const provider = providerInSight(program.checked.providers.defaultFor(graph, localName), scope);
  if (shape.parameters) return invokeCode(shape, positionalArguments(call, shape, scope), [["provider", provider]]);
  const [inputs, options] = call.arguments;
  const written = options ? convert(options, scope).members : new Map<string, Code>();
  if (!written) return undefined;
  const implied = written.has("provider") || written.has("parent") ? [] : [["provider", provider] as const];
  return invokeCode(shape, inputs ? [convert(inputs, scope, shape.inputs)] : [], [...implied, ...written]);
}

function positionalArguments(call: Call, { parameters = [], variadic }: FunctionShape, scope: Scope): Code[] {
  const fixed = variadic ? parameters.length - 1 : call.arguments.length;
  const codes = call.arguments
    .slice(0, fixed)
    .map((argument, index) => convert(argument, scope, parameters[index]?.shape));
  return variadic
    ? [...codes, listCode(call.arguments.slice(fixed).map((argument) => convert(argument, scope, ANY_SHAPE)))]
    : codes;
}

export function convertMethodBlock(node: NodeOf<"methodCall">, scope: Scope): Code {
  const { checked, codes } = scope.module.program;
  const method = methodOf(node, checked.bindings, []);
  const receiver = method && codes.get(method.receiver);
  if (!method || !receiver) throw new Error(`${node.label} was not checked`);
  return methodCode(
    receiver,
    method.shape,
    objectCode(convertArguments(node.methodCall.arguments, method.shape.inputs, scope)),
  );
}

/** `provider::pulumi::call(resource, "method", { … })`. */
export function convertMethodCall(call: Call, scope: Scope): Code {
  const [target, name, inputs] = call.arguments;
  const receiver = target && convert(target, scope);
  const shape =
    receiver &&
    name &&
    schemaOf(receiver.shape, scope.module.program.packages)?.methods.get(asLiteralString(name) ?? "");
  if (!receiver || !shape)
    return notImplemented(scope, call.range, "Which method this calls is not known until it runs.");
  return methodCode(receiver, shape, inputs ? convert(inputs, scope, shape.inputs) : recordCode([]));
}

function methodCode(receiver: Code, shape: FunctionShape, inputs: Code): Code {
  const name = shape.token.slice(shape.token.lastIndexOf("/") + 1);
  return callCode("call", [receiver, stringCode(name), inputs], shape.returns ?? shape.outputs);
}
