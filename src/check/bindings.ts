import type { Argument, Arguments, Module, Resource } from "../config/model.ts";
import type { Packages } from "../packages/packages.ts";
import { constraintInBlock } from "../packages/requirements.ts";
import { checkArguments } from "../schema/check-arguments.ts";
import { type Diagnostic, DiagnosticError, error, warning } from "../syntax/diagnostic.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { BlockType } from "./block-type.ts";
import { BUILT_INS } from "./built-in-types.ts";
import type { NodeOf } from "./graph/node.ts";
import { collectOptions, topLevelOptions } from "./option-names.ts";
import { dataSourceType, ephemeralType, existenceType, managedType, readType } from "./package-types.ts";

/** A `resource`, `data` or `provider` block with its type found. */
export interface Binding {
  readonly type: BlockType;
  /** The part of the block that the type gives meaning to. */
  readonly arguments: Arguments;
  /** The block's Pulumi options, both from its nested `pulumi` block and from its top level. */
  readonly options: ReadonlyMap<string, Argument>;
  readonly topLevelOptions: ReadonlySet<string>;
}

/** The providers that need no plugin. */
export function isBuiltInProvider(localName: string): boolean {
  return localName === "terraform" || localName === "pulumi";
}

/** Finds a block's type and checks its arguments against it. Throws a `DiagnosticError` if there is no such type. */
export async function bindResource(
  { graph, resource }: NodeOf<"resource">,
  packages: Packages,
  diagnostics: Diagnostic[],
): Promise<Binding> {
  const type = await findType(graph.tree.module, resource, packages);
  checkParts(resource, type, diagnostics);
  if (!takesTimeoutsAsWritten(type, resource, diagnostics)) return bind(type, resource, diagnostics);
  const blocks = [...resource.arguments.blocks, ...resource.timeoutsBlocks];
  return bind(type, { ...resource, arguments: { ...resource.arguments, blocks } }, diagnostics);
}

export async function bindProvider(
  { graph, provider }: NodeOf<"provider">,
  packages: Packages,
  diagnostics: Diagnostic[],
): Promise<Binding> {
  const owner = await packages.forProvider(graph.tree.module, provider.name, provider.range);
  const attributes = new Map(provider.arguments.attributes);
  const isConstraint = constraintInBlock(graph.tree.module, provider) !== undefined && attributes.delete("version");
  const block = { ...provider, arguments: { ...provider.arguments, attributes } };
  const binding = bind(managedType(owner, owner.provider), block, diagnostics);
  return isConstraint ? { ...binding, topLevelOptions: new Set([...binding.topLevelOptions, "version"]) } : binding;
}

const NOUNS = { resource: "resource type", data: "data source", ephemeral: "ephemeral resource" } as const;

type TypeName = Pick<Resource, "mode" | "type" | "typeRange" | "provider"> & Partial<Pick<Resource, "options">>;

export async function findType(module: Module, name: TypeName, packages: Packages): Promise<BlockType> {
  const { mode, type, typeRange, provider } = name;
  const builtIn = BUILT_INS[mode].get(type);
  if (builtIn) return builtIn;
  const providerName = provider?.kind === "address" ? provider.name : packages.providerName(module, type);
  if (isBuiltInProvider(providerName)) {
    const detail = `There is no built-in ${NOUNS[mode]} "${type}".`;
    throw new DiagnosticError(error("Unknown type", detail, typeRange, didYouMean(type, BUILT_INS[mode].keys())));
  }
  const owner = await packages.forProvider(module, providerName, typeRange);
  if (mode === "resource" && name.options?.has("read_id")) return readType(owner, owner.resource(type, typeRange));
  if (mode === "data" && name.options?.has("exists_id")) return existenceType(owner, owner.resource(type, typeRange));
  if (mode === "ephemeral") return ephemeralType(owner, type, typeRange);
  if (mode === "data") return dataSourceType(owner, owner.dataSource(type, typeRange));
  return managedType(owner, owner.resource(type, typeRange));
}

interface Configured {
  readonly arguments: Arguments;
  readonly options: ReadonlyMap<string, Argument>;
}

const NO_NAMES: ReadonlySet<string> = new Set();

function bind(type: BlockType, block: Configured, diagnostics: Diagnostic[]): Binding {
  const names = topLevelOptions(block.arguments, type.inputs);
  const topLevel = [...block.arguments.attributes.values()].filter(({ name }) => names.has(name));
  // A Pulumi package may take a provider's settings from the environment, whatever its schema says.
  const partial = type.category === "provider";
  checkArguments(block.arguments, type.inputs, diagnostics, { ignore: names, outputs: type.outputs, partial });
  return {
    type,
    arguments: block.arguments,
    options: collectOptions(type.category, block.options, topLevel, diagnostics),
    topLevelOptions: names.size > 0 ? names : NO_NAMES,
  };
}

/** Whether `timeouts` is a block like any other. If not, the type is given those of the timeouts that it has. */
function takesTimeoutsAsWritten(
  { implementation }: BlockType,
  { type, timeoutsBlocks }: Resource,
  diagnostics: Diagnostic[],
): boolean {
  if (implementation.kind !== "driver") return false;
  const known = implementation.schema.fields.get("timeouts")?.nested?.body.fields;
  const others = timeoutsBlocks
    .flatMap(({ body }) => [...body.attributes.values()])
    .filter(({ name }) => !known?.has(name));
  for (const { name, nameRange } of others) {
    if (known && name === "default") continue;
    diagnostics.push(warning("Timeout has no effect", `A ${type} has no "${name}" timeout.`, nameRange, "Remove it."));
  }
  return known !== undefined && others.length === 0;
}

/** Reports the parts of a block that its type cannot honour. */
function checkParts(resource: Resource, type: BlockType, diagnostics: Diagnostic[]): void {
  const { lifecycle } = resource;
  const refuse = (part: string): void => {
    diagnostics.push(error("Unsupported argument", `A ${type.category} cannot have ${part}.`, resource.range));
  };
  if (resource.providers.length > 0 && type.category !== "component") refuse("providers, which is for components");
  if (resource.provisioners.length > 0 && (type.role !== "managed" || type.kind !== "custom")) refuse("provisioners");
  const steersChanges =
    lifecycle.createBeforeDestroy ??
    lifecycle.preventDestroy ??
    lifecycle.destroy ??
    lifecycle.ignoreChanges ??
    lifecycle.replaceTriggeredBy[0];
  if (steersChanges && type.role === "fetched") refuse("lifecycle arguments other than conditions");
}
