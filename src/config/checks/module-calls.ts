import type { NamedStep, Reference } from "../../eval/scope.ts";
import { type Diagnostic, error, warning } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { didYouMeanKey } from "../../syntax/suggest.ts";
import { objectValue, unknownValue } from "../../values/build.ts";
import { memoizeWeakly } from "../../values/memoize.ts";
import { listType, mapType } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Module, ModuleCall } from "../model.ts";
import { warnIfDeprecated } from "../root-values.ts";
import type { LoadedTree } from "../tree-loader.ts";

type ModuleReference = Extract<Reference, { kind: "module" }>;

/** What someone may mean by an argument that the module has no variable for. */
const MISPLACED: ReadonlyMap<string, string> = new Map([
  ["provider", "To pass a provider, write providers = { aws = aws.east }."],
  ["enabled", "To turn the module off, write lifecycle { enabled = false }."],
  ["protect", "The options of a module go in a nested block: pulumi { protect = true }."],
]);

/** Checks the inputs that each call gives, and warns of deprecated outputs that are read. */
export function checkModuleCalls(node: LoadedTree, diagnostics: Diagnostic[]): void {
  const { module, sites } = node.loaded;
  for (const call of module.moduleCalls.values()) {
    const called = calledModule(node, call.name);
    if (called) checkInputs(call, called, diagnostics);
  }
  for (const { references } of sites) {
    for (const reference of references) {
      if (reference.kind !== "module") continue;
      const output = outputRead(reference, node);
      const deprecated = output && calledModule(node, reference.name)?.outputs.get(output.name)?.deprecated;
      if (!output || deprecated === undefined) continue;
      const detail = `The output "${output.name}" of the module "${reference.name}" is deprecated: ${deprecated}`;
      diagnostics.push(warning("Deprecated output", detail, output.range));
    }
  }
}

/**
 * Unknown, but shaped so that evaluation fails on an output that does not exist. That is left to evaluation because
 * `try(module.net.id, null)` is how a program copes with versions of a module that lack an output.
 */
export function standInForModule(reference: ModuleReference, node: LoadedTree): Value | undefined {
  const outputs = calledModule(node, reference.name)?.outputs;
  const kind = node.loaded.module.moduleCalls.get(reference.name)?.repetition?.kind;
  const output = outputRead(reference, node);
  const lacksKey = kind === "count" && !reference.indexed && reference.output !== undefined;
  if (!outputs || !(lacksKey || (output && !outputs.has(output.name)))) return undefined;
  const instance = withUnknownOutputs(outputs);
  if (kind === "count") return unknownValue(listType(instance.type));
  return kind === "for_each" ? unknownValue(mapType(instance.type)) : instance;
}

const withUnknownOutputs = memoizeWeakly((outputs: Module["outputs"]) =>
  objectValue(Array.from(outputs.keys(), (name) => [name, unknownValue()])),
);

export function calledModule(node: LoadedTree, name: string): Module | undefined {
  const loaded = node.children.get(name)?.loaded;
  return loaded?.isComplete ? loaded.module : undefined;
}

/** The step is an output only where it follows one instance: in `module.keyed.a` it is a key. */
function outputRead({ name, indexed, output }: ModuleReference, node: LoadedTree): NamedStep | undefined {
  const kind = node.loaded.module.moduleCalls.get(name)?.repetition?.kind;
  return indexed === (kind === "count" || kind === "for_each") ? output : undefined;
}

function checkInputs(call: ModuleCall, { variables }: Module, diagnostics: Diagnostic[]): void {
  for (const { name, nameRange, expression } of call.inputs.values()) {
    const variable = variables.get(name);
    if (!variable) {
      const hint = didYouMeanKey(name, variables) ?? MISPLACED.get(name);
      diagnostics.push(
        error("Unsupported argument", `The module "${call.name}" has no variable "${name}".`, nameRange, hint),
      );
    } else if (expression.kind !== "null") {
      warnIfDeprecated(variable, nameRange, diagnostics);
    }
  }
  for (const variable of variables.values()) {
    if (variable.default || call.inputs.has(variable.name)) continue;
    const detail = `The module "${call.name}" needs a value for its variable "${variable.name}".`;
    const hint = `Set it in this block, or give it a default on ${placeOf(variable.range)}.`;
    diagnostics.push(error("Missing required argument", detail, call.range, hint));
  }
}
