// `depends_on` and the choice of providers.

import { LABELS, nodeFor } from "../../check/graph/labels.ts";
import type { GraphNode } from "../../check/graph/node.ts";
import type { Dependency, ProviderChoice } from "../../config/model.ts";
import { concatenated, indexOf, loopOver } from "./access.ts";
import { type Code, listCode, unlessNull } from "./code.ts";
import { convert } from "./expressions.ts";
import type { Scope } from "./scope.ts";
import { elementShape, isResource, isSequence } from "./shapes.ts";

/** The list of resources that `depends_on` asks for, in PCL. Undefined when there are none. */
export function convertDependsOn(entries: readonly Dependency[], scope: Scope): Code | undefined {
  const codes = entries.flatMap(({ expression, reference }) => {
    const namesPart =
      (reference.kind === "module" && reference.output) || (reference.kind === "resource" && reference.attribute);
    const code = namesPart || reference.kind === "data" ? undefined : convert(expression, scope);
    if (code && (isResource(code.shape) || isResource(elementShape(code.shape)))) return [code];
    return resourcesBehind(nodeFor(scope.module.graph, reference), scope);
  });
  const distinct = [...new Map(codes.map((code) => [code.text, code])).values()];
  return distinct.length > 0
    ? concatenated(
        distinct.map((code) => resourcesIn(code, scope)),
        scope,
      )
    : undefined;
}

/** PCL depends on resources only, so any other entry stands for the resources that its value comes from. */
function resourcesBehind(first: GraphNode | undefined, { module }: Scope): Code[] {
  const { graph, program } = module;
  const found: Code[] = [];
  const nodes = new Set(first ? [first] : []);
  for (const node of nodes) {
    const owner = node.kind === "moduleValue" ? graph.byLabel.get(LABELS.expansion(node.call.name)) : node;
    const isRegistered = node.kind === "moduleValue" || (node.kind === "resource" && node.resource.mode === "resource");
    const code = isRegistered && owner ? program.codes.get(owner) : undefined;
    if (code) found.push(code);
    else for (const need of node.reads) if (need.graph === graph) nodes.add(need);
  }
  return found;
}

/** A resource, or all the instances of a block, as a list. */
export function resourcesIn(code: Code, scope: Scope): Code {
  if (isSequence(code.shape)) return code;
  if (!isResource(code.shape) && isResource(elementShape(code.shape)))
    return loopOver(code, scope, ({ value }) => ({ value }));
  return code.isOptional ? unlessNull(code, listCode([code]), listCode([])) : listCode([code]);
}

/**
 * The provider that a choice names, in PCL.
 * Undefined for one that the engine finds by itself: its default, or the one that a component was given.
 */
export function convertProviderChoice(choice: ProviderChoice, scope: Scope): Code | undefined {
  if (choice.kind === "expression") return convert(choice.expression, scope);
  const { graph, program } = scope.module;
  const configured = providerInSight(program.checked.providers.chosenBy(graph, choice), scope);
  return configured && choice.key ? indexOf(configured, convert(choice.key, scope), scope) : configured;
}

export function providerInSight(node: GraphNode | undefined, { module }: Scope): Code | undefined {
  return node?.graph === module.graph ? module.program.codes.get(node) : undefined;
}

/** The default providers that are declared in this module, by package. A component must be handed those. */
export function ownDefaultProviders(scope: Scope): Map<string, Code> {
  const { graph, program } = scope.module;
  const found = new Map<string, Code>();
  for (const node of program.checked.providers.defaultsOf(graph).values()) {
    const code = providerInSight(node, scope);
    const owner = program.checked.bindings.get(node)?.type.package;
    if (code && owner) found.set((owner.base ?? owner).name, code);
  }
  return found;
}
