import type { Arguments, PropertyPaths } from "../config/model.ts";
import type { NamedStep, Reference } from "../eval/scope.ts";
import { checkArguments } from "../schema/check-arguments.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { Binding } from "./bindings.ts";
import type { BlockType } from "./block-type.ts";
import { isGivenId } from "./block-type.ts";
import { nodeFor } from "./graph/labels.ts";
import { receiverOf } from "./graph/link.ts";
import { type GraphNode, graphsUnder, type ModuleGraph, type NodeOf, nodesUnder } from "./graph/node.ts";
import type { NodeReferences } from "./graph/references.ts";
import { looseReferences, nodeReferences } from "./graph/references.ts";
import { methodOf } from "./methods.ts";
import { isStandIn } from "./missing-schemas.ts";
import { collectOptions } from "./option-names.ts";

type Bindings = ReadonlyMap<GraphNode, Binding>;

/** Checks each use of a resource's attributes and methods against its type, whether or not it is ever evaluated. */
export function checkUses(root: ModuleGraph, bindings: Bindings, diagnostics: Diagnostic[]): void {
  for (const node of nodesUnder(root)) {
    for (const written of nodeReferences(node)) checkAttributes(node, written, bindings, diagnostics);
    if (node.kind === "resource") checkIgnoredPaths(node, bindings.get(node)?.type, diagnostics);
    if (node.kind === "methodCall") checkMethodCall(node, bindings, diagnostics);
    if (node.kind !== "expansion") continue;
    checkAttributes(node, looseReferences(node), bindings, diagnostics);
    checkModuleCall(node, bindings, diagnostics);
  }
}

/** Checks that the resources which a node refers to have the attributes that it reads. */
export function checkAttributes(
  node: GraphNode,
  { graph, references }: NodeReferences,
  bindings: Bindings,
  diagnostics: Diagnostic[],
): void {
  for (const reference of references) {
    if (!("attribute" in reference) || !reference.attribute) continue;
    const target = reference.kind === "self" ? node : nodeFor(graph, reference);
    const type = target && bindings.get(target)?.type;
    if (type && readsInstance(target, reference)) {
      const problem = checkAttribute(target, type, reference.attribute);
      if (problem) diagnostics.push({ ...problem, severity: severityAt(node, reference.range) });
    }
  }
}

/** `a.b.c` under `for_each` names an instance, and `a.b["c"].d` without it names a part of an attribute. */
function readsInstance(target: GraphNode, reference: Reference): boolean {
  const repetition = target.kind === "resource" ? target.resource.repetition?.kind : undefined;
  const isRepeated = repetition === "count" || repetition === "for_each";
  return !("indexed" in reference) || reference.indexed === isRepeated;
}

function checkAttribute(target: GraphNode, type: BlockType, step: NamedStep): Diagnostic | undefined {
  const isRegistered =
    type.role === "managed" || type.category === "stack reference" || type.category === "resource with read_id";
  const own = isRegistered ? (isGivenId(type) ? ["id", "urn"] : ["urn"]) : [];
  if (type.isOpen || type.outputs.properties.has(step.name) || own.includes(step.name)) return undefined;
  const hint = didYouMean(step.name, [...type.outputs.properties.keys(), ...own]);
  return error("Unsupported attribute", `${target.label} has no attribute "${step.name}".`, step.range, hint);
}

function severityAt(node: GraphNode, range: Range): Diagnostic["severity"] {
  const body = argumentsOf(node);
  return body && isInDynamicContent(body, range) ? node.graph.tree.module.dialect.dynamicContentSeverity : "error";
}

function argumentsOf(node: GraphNode): Arguments | undefined {
  if (node.kind === "resource") return node.resource.arguments;
  if (node.kind === "provider") return node.provider.arguments;
  return node.kind === "methodCall" ? node.methodCall.arguments : undefined;
}

function isInDynamicContent({ blocks }: Arguments, range: Range): boolean {
  return blocks.some(({ body, dynamic }) => (dynamic ? isWrittenIn(body, range) : isInDynamicContent(body, range)));
}

function isWrittenIn({ attributes, blocks }: Arguments, range: Range): boolean {
  const holds = ({ file, start, end }: Range): boolean =>
    file.name === range.file.name && start <= range.start && range.end <= end;
  return (
    [...attributes.values()].some(({ expression }) => holds(expression.range)) ||
    blocks.some(({ body, dynamic }) => (dynamic && holds(dynamic.forEach.range)) || isWrittenIn(body, range))
  );
}

/** Undefined when the type was not found, or its schema is missing. */
function knownType(node: GraphNode | undefined, bindings: Bindings): BlockType | undefined {
  const binding = node && bindings.get(node);
  return binding && !isStandIn(binding) ? binding.type : undefined;
}

function writtenPaths(paths: PropertyPaths | undefined): Extract<PropertyPaths, { kind: "written" }>["paths"] {
  return paths?.kind === "written" ? paths.paths : [];
}

function checkIgnoredPaths(node: NodeOf<"resource">, type: BlockType | undefined, diagnostics: Diagnostic[]): void {
  if (type?.role !== "managed") return;
  for (const path of writtenPaths(node.resource.lifecycle.ignoreChanges)) type.path(path, diagnostics);
}

function checkMethodCall(node: NodeOf<"methodCall">, bindings: Bindings, diagnostics: Diagnostic[]): void {
  if (!knownType(receiverOf(node), bindings)) return;
  const method = methodOf(node, bindings, diagnostics);
  if (method) checkArguments(node.methodCall.arguments, method.shape.inputs, diagnostics);
}

function checkModuleCall({ graph, call }: NodeOf<"expansion">, bindings: Bindings, diagnostics: Diagnostic[]): void {
  collectOptions("module", call.options, [], diagnostics);
  const paths = writtenPaths(call.lifecycle.ignoreChanges);
  const inner = graph.children.get(call.name);
  if (paths.length === 0 || !inner || graphsUnder(inner).some(({ tree }) => tree.isLeftOut)) return;
  const types = nodesUnder(inner).flatMap((node) => (node.kind === "resource" ? [knownType(node, bindings)] : []));
  if (types.includes(undefined)) return;
  const names = new Set(types.flatMap((type) => (type?.role === "managed" ? [...type.inputs.properties.keys()] : [])));
  for (const { value, range } of paths) {
    const name = String(value[0]);
    const detail = `No resource in module "${call.name}" has an argument "${name}".`;
    if (!names.has(name)) diagnostics.push(error("Invalid property path", detail, range, didYouMean(name, names)));
  }
}
