// Module calls.

import type { NodeOf } from "../../check/graph/node.ts";
import type { ModuleCall } from "../../config/model.ts";
import { MODULE_TYPE } from "../../runtime/core/urn.ts";
import { BOOL_SHAPE } from "../../schema/shape.ts";
import { packageOf } from "../from-pcl/catalog.ts";
import { blockText, headerText } from "../from-pcl/text.ts";
import { componentType } from "../names.ts";
import { mentions } from "./access.ts";
import { type Code, lineOf, literalOf, recordCode, stringCode } from "./code.ts";
import { convertDependsOn, convertProviderChoice, ownDefaultProviders } from "./dependencies.ts";
import { convert } from "./expressions.ts";
import { nameBlock } from "./logical-names.ts";
import { Options } from "./options.ts";
import { convertRepetition } from "./repetition.ts";
import { addBlock } from "./resources.ts";
import { leaveOut, type ModuleContext, moduleOf, notImplemented, type Scope } from "./scope.ts";
import { NO_SHAPE, resourceShape } from "./shapes.ts";

/** Gives the call its name. Its block is written last, when the module and so its inputs are. */
export function declareComponent(node: NodeOf<"expansion">, scope: Scope): Code {
  const { graph, program, names } = scope.module;
  const called = moduleOf(program, graph.children.get(node.call.name));
  const repeated = convertRepetition(node.call.repetition, names.of(node), scope);
  program.calls.set(called.graph, repeated);
  return repeated.reference(
    names.of(node),
    resourceShape(() => called.outputs),
  );
}

/** A component hands one provider of each package to what is inside it. Any other becomes an input. */
export function convertPassedProvider(node: NodeOf<"passedProvider">, { module }: Scope): Code | undefined {
  const { graph, program, names } = module;
  const scope = program.calls.get(graph)?.scope;
  const isDefault = [...program.checked.providers.defaultsOf(graph).values()].includes(node);
  if (!scope || isDefault) return undefined;
  const provider = convertProviderChoice(node.choice, scope) ?? inheritedProvider(node, scope);
  if (!provider) return undefined;
  const name = names.of(node);
  module.pieces.push({ range: node.range, text: blockText(headerText("config", name)) });
  module.inputs.push({ range: node.range, text: lineOf(name, provider) });
  return { text: name, shape: provider.shape };
}

/** A provider without a name in PCL is right by itself, unless the same call puts another in its place. */
function inheritedProvider({ choice, graph, range }: NodeOf<"passedProvider">, scope: Scope): Code | undefined {
  const { providers } = scope.module.program.checked;
  const inside = choice.kind === "address" ? providers.defaultFor(graph, choice.name) : undefined;
  const isReplaced =
    inside?.graph === graph && (inside.kind !== "passedProvider" || convertProviderChoice(inside.choice, scope));
  return isReplaced ? notImplemented(scope, range, "PCL cannot name a provider that is only inherited.") : undefined;
}

/** Adds the input by which a module learns its name in HCL, if anything in it uses that. */
export function declareOwnName({ names, pieces, graph }: ModuleContext): boolean {
  if (!graph.caller || !pieces.some(({ text }) => mentions(text, names.ownName))) return false;
  const description = lineOf("description", stringCode("The name of this module in the HCL program, for the aliases"));
  pieces.unshift({
    range: graph.caller.call.range,
    text: blockText(headerText("config", names.ownName, "string"), [description]),
  });
  return true;
}

export interface Placement {
  /** Of the module's PCL, from the caller's. */
  readonly source: string;
  readonly takesOwnName: boolean;
}

export function writeComponent(
  node: NodeOf<"expansion">,
  called: ModuleContext,
  { source, takesOwnName }: Placement,
): void {
  const { call } = node;
  const repeated = called.program.calls.get(called.graph);
  if (!repeated) throw new Error(`${node.label} was not converted`);
  const { scope } = repeated;
  const options = new Options(scope);
  options.set("range", repeated.range);
  options.set("providers", handedProviders(call, scope));
  options.set("dependsOn", convertDependsOn(call.dependsOn, scope));
  options.addWritten(call.options, undefined);
  const { preventDestroy, ignoreChanges } = call.lifecycle;
  options.turnOn("protect", preventDestroy && convert(preventDestroy, scope, BOOL_SHAPE));
  if (ignoreChanges?.kind === "computed") {
    leaveOut(
      scope,
      `${call.name}_ignore_changes`,
      ignoreChanges.expression.range,
      "PCL's property paths cannot be computed.",
    );
  }

  const name = scope.module.names.of(node);
  const naming = nameBlock(call.name, call.options.get("name")?.expression, repeated);
  const inputs = called.inputs.sort((a, b) => a.range.start - b.range.start).map(({ text }) => text);
  const lines = takesOwnName ? [lineOf(called.names.ownName, naming.hclName), ...inputs] : inputs;
  const written = call.options.get("type")?.expression;
  const type = (written && literalOf(convert(written, scope))) ?? MODULE_TYPE;
  const formerType = type === componentType(source.slice(source.lastIndexOf("/") + 1)) ? undefined : type;
  addBlock(
    { header: headerText("component", name, source), name, naming, formerType, range: call.range, lines, options },
    scope,
  );
}

function handedProviders(call: ModuleCall, scope: Scope): Code | undefined {
  const handed = ownDefaultProviders(scope);
  for (const [name, choice] of call.providers ?? []) {
    const provider = name.includes(".") ? undefined : convertProviderChoice(choice, scope);
    const { shape = NO_SHAPE } = provider ?? {};
    if (provider) handed.set("token" in shape && shape.token ? packageOf(shape.token) : name, provider);
  }
  return handed.size > 0 ? recordCode(handed) : undefined;
}
