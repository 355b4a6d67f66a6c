// Resources, providers and hooks.

import type { Binding } from "../../check/bindings.ts";
import { HOOK } from "../../check/built-in-types.ts";
import { bindingOf } from "../../check/checked-program.ts";
import type { ModuleGraph, NodeOf } from "../../check/graph/node.ts";
import type { Import, Resource } from "../../config/model.ts";
import type { Range } from "../../syntax/source.ts";
import { blockText, headerText } from "../from-pcl/text.ts";
import { HOOK_EVENT_SHAPE, HOOK_SHAPE } from "../names.ts";
import { concatenated } from "./access.ts";
import { convertArguments, linesOf } from "./arguments.ts";
import { type Body, resourceBody, STACK_REFERENCE, schemaBody } from "./bodies.ts";
import { type Code, lineOf, listCode, recordCode, stringCode } from "./code.ts";
import { convertDependsOn, convertProviderChoice, ownDefaultProviders, resourcesIn } from "./dependencies.ts";
import { convert } from "./expressions.ts";
import { providerOf } from "./invokes.ts";
import { type Naming, nameBlock } from "./logical-names.ts";
import { addLifecycle, INSTANCE_OPTIONS_HINT, Options, usesRange } from "./options.ts";
import { convertRepetition } from "./repetition.ts";
import { notImplemented, type Scope, warn, withSymbol } from "./scope.ts";
import { isResource, NO_SHAPE } from "./shapes.ts";
import { addLocal } from "./values.ts";

export function convertResource(node: NodeOf<"resource">, outer: Scope): Code {
  const { resource } = node;
  const binding = bindingOf(outer.module.program.checked, node);
  if (binding.type === HOOK) return convertHook(node, outer);
  const repeated = convertRepetition(resource.repetition, outer.module.names.of(node), outer);
  const { scope } = repeated;
  const body = resourceBody(resource, binding, scope);

  const options = new Options(scope);
  options.set("range", repeated.range);
  addProviders(options, node, binding, scope);
  options.set("dependsOn", convertDependsOn(resource.dependsOn, scope));
  options.addWritten(binding.options, body.paths);
  if (binding.type.role === "managed") addLifecycle(options, node, body.paths, body.triggers ?? [], scope);
  const imported = importOf(node);
  options.set("import", imported && convert(imported.id, scope));

  const naming = nameBlock(resource.name, binding.options.get("name")?.expression, repeated);
  return repeated.reference(addResource(node, body, naming, options, scope), body.shape);
}

/** Converts a `provider` block to a resource. Undefined for a block that is never registered. */
export function convertProvider(node: NodeOf<"provider">, outer: Scope): Code | undefined {
  const { provider } = node;
  const binding = outer.module.program.checked.bindings.get(node);
  if (!binding) return undefined;
  const repetition = provider.forEach && ({ kind: "for_each", expression: provider.forEach } as const);
  const repeated = convertRepetition(repetition, outer.module.names.of(node), outer);
  const { scope } = repeated;
  const body = schemaBody(binding, scope);
  const options = new Options(scope);
  options.set("range", repeated.range);
  options.addWritten(binding.options, body.paths);
  const naming = nameBlock(provider.alias ?? provider.name, binding.options.get("name")?.expression, repeated);
  return repeated.reference(addResource(node, body, naming, options, scope), body.shape);
}

/** Gives its name. */
function addResource(
  node: NodeOf<"resource" | "provider">,
  { keyword, token, members }: Body,
  naming: Naming,
  options: Options,
  scope: Scope,
): string {
  const name = scope.module.names.of(node);
  const header = headerText(keyword, name, ...(token ? [token] : []));
  const isUniform = keyword === "resource" && options.get("range") && !scope.module.program.instanceOptions;
  if (isUniform) options.refuseUsesOfRange(node.range);
  // A stack reference is only read, so it has nothing to carry over.
  const isManaged = keyword !== "read" && token !== STACK_REFERENCE;
  const lacksAlias = isManaged && isUniform && !naming.isKept && usesRange(naming.hclName.text);
  if (lacksAlias) warnOfInstanceNames(naming, node.range, scope);
  const kept = { ...naming, isKept: naming.isKept || !isManaged || lacksAlias === true };
  addBlock({ header, name, naming: kept, range: node.range, lines: linesOf(members), options }, scope);
  return name;
}

function warnOfInstanceNames({ logicalName }: Naming, range: Range, scope: Scope): void {
  const detail =
    `Other languages name these instances ${logicalName}-<key>, and PCL cannot give each its alias, so a stack that ` +
    "exists would replace them. Pulumi YAML cannot repeat a resource at all.";
  warn(scope, "Instances get new names", detail, range, INSTANCE_OPTIONS_HINT);
}

export interface Registration {
  readonly header: string;
  readonly name: string;
  readonly naming: Naming;
  /** The type that it has in HCL, if that is another. */
  readonly formerType?: string;
  readonly range: Range;
  readonly lines: readonly string[];
  readonly options: Options;
}

/** Adds a `resource` or `component` block to the module. */
export function addBlock(
  { header, name, naming, formerType, range, lines, options }: Registration,
  { module }: Scope,
): void {
  const former = new Map<string, Code>();
  if (!naming.isKept) former.set("name", naming.hclName);
  if (formerType !== undefined) former.set("type", stringCode(formerType));
  if (former.size > 0) options.append("aliases", listCode([recordCode(former)]));
  if (!naming.isKept) module.program.renamed.push(range);
  const logicalName = naming.logicalName === name ? [] : [lineOf("__logicalName", stringCode(naming.logicalName))];
  module.pieces.push({ range, text: blockText(header, logicalName, lines, options.block()) });
}

function addProviders(options: Options, node: NodeOf<"resource">, { type }: Binding, scope: Scope): void {
  const { provider, providers } = node.resource;
  if (type.role !== "managed" || type.kind === "custom") {
    if (type.package) options.set("provider", providerOf(node, provider, scope));
    return;
  }
  options.set("provider", provider && convertProviderChoice(provider, scope));
  const listed = providers.flatMap((choice) => convertProviderChoice(choice, scope) ?? []);
  const handed = [...ownDefaultProviders(scope).values(), ...listed];
  const [only] = handed;
  if (handed.length === 1 && only && !isResource(only.shape)) options.set("providers", only);
  else if (only)
    options.set(
      "providers",
      concatenated(
        handed.map((code) => resourcesIn(code, scope)),
        scope,
      ),
    );
}

function convertHook(node: NodeOf<"resource">, outer: Scope): Code {
  const { arguments: body, repetition, range } = node.resource;
  const name = outer.module.names.of(node);
  const retry = body.attributes.get("retry")?.expression;
  if (repetition || (retry && retry.kind !== "bool")) {
    return addLocal(
      name,
      notImplemented(outer, range, "A hook in PCL is not repeated, and its kind is not computed."),
      range,
      outer,
    );
  }
  const scope = withSymbol(outer, "self", { text: "args", shape: HOOK_EVENT_SHAPE });
  const lines = linesOf(convertArguments(body, HOOK_SHAPE, scope, new Set(["retry"])));
  const kind = retry?.value ? "error" : "resource";
  scope.module.pieces.push({ range, text: blockText(headerText("hook", kind, name), lines) });
  return { text: name, shape: NO_SHAPE };
}

/** The `import` block of a resource that has one instance, if it stands in the same module. PCL can say no other. */
export function importOf({ graph, resource }: { graph: ModuleGraph; resource: Resource }): Import | undefined {
  if (resource.repetition || resource.mode === "data") return undefined;
  return graph.tree.module.imports.find(
    ({ to, forEach, byIdentity }) =>
      !forEach &&
      !byIdentity &&
      to.modules.length === 0 &&
      to.resource?.type === resource.type &&
      to.resource.name === resource.name,
  );
}
