import { TERRAFORM_DATA } from "../../../check/built-in-types.ts";
import type { CheckedProgram } from "../../../check/checked-program.ts";
import { nodesUnder } from "../../../check/graph/node.ts";
import { nullValue, tupleValue, unknownValue } from "../../../values/build.ts";
import { isSequence } from "../../../values/inspect.ts";
import { isSensitive, withMarks } from "../../../values/marking.ts";
import { SENSITIVE } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import type { IgnoredPaths } from "../../core/module-instance.ts";
import { register } from "../registration/register.ts";
import { decodeDynamic, encodeDynamic } from "./dynamic-value.ts";
import { afterNullResource } from "./null-resource.ts";
import type { Answer, Attributes, ManagedBehaviour, TriggerRequest } from "./resource-type.ts";

/** Runs `terraform_data`. */
export const TERRAFORM_DATA_BEHAVIOUR: ManagedBehaviour = {
  toInputs: (values) => new Map([["input", encodeDynamic(values.get("input"))]]),
  // Stash's own `output` stays as first created, so it may hold in the clear what has since been made sensitive.
  secretOutputsOf: (values) => (isSensitive(values.get("input") ?? nullValue()) ? ["output"] : []),
  trigger,
  async register(site, request, { ignored }) {
    const mayBeMoved = request.aliases?.some((alias) => typeof alias === "string" || alias.type !== undefined);
    const moved = mayBeMoved
      ? await afterNullResource(site, request, isIgnored("triggers_replace", ignored))
      : undefined;
    return register(site, moved ?? request);
  },
  toAttributes,
};

function isIgnored(name: string, ignored: IgnoredPaths | undefined): boolean {
  return ignored === "all" || ignored?.some(({ value }) => value[0] === name) === true;
}

/** Whether the run needs the stored triggers, which cost a read of the whole state. */
export function mayIgnoreTriggers({ root, bindings }: CheckedProgram): boolean {
  return nodesUnder(root).some((node) => {
    const isData = node.kind === "resource" && bindings.get(node)?.type === TERRAFORM_DATA;
    const paths = isData
      ? node.resource.lifecycle.ignoreChanges
      : node.kind === "expansion" && node.call.lifecycle.ignoreChanges;
    return paths && (paths.kind !== "written" || isIgnored("triggers_replace", paths.paths));
  });
}

/** A pair, because the engine replaces nothing for a trigger that was or becomes null. */
function trigger({ values, ignored, declared = nullValue(), stored }: TriggerRequest): Value | undefined {
  const own = encodeDynamic(values.get("triggers_replace"));
  if (!isIgnored("triggers_replace", ignored)) return tupleValue([own, declared]);
  const before = stored();
  if (before) return tupleValue([(isSequence(before) && before.items[0]) || own, declared]);
  // With no way to repeat the stored trigger, only having none keeps an ignored change from replacing the resource.
  return declared.kind === "null" ? undefined : tupleValue([nullValue(), declared]);
}

function toAttributes({ site, registered, values, ignored, trigger, options }: Answer): Attributes {
  const { pass } = site.instance.run;
  const given = (name: string): Value =>
    pass === "validate" || (pass !== "deploy" && isIgnored(name, ignored))
      ? unknownValue()
      : (values.get(name) ?? nullValue());
  const stored = registered.outputs.get("input");
  const input = stored ? decodeDynamic(stored) : given("input");
  const isNew = registered.id === "";
  const kept = !isNew && isIgnored("triggers_replace", ignored) && trigger && isSequence(trigger) && trigger.items[0];
  const isSecret = options?.engine.additionalSecretOutputs?.includes("output");
  const output = isNew && input.kind !== "null" ? unknownLike(input) : input;
  return new Map([
    ["input", input],
    ["output", withMarks(output, isSecret ? SENSITIVE : undefined)],
    ["triggers_replace", kept ? decodeDynamic(kept) : given("triggers_replace")],
  ]);
}

function unknownLike(input: Value): Value {
  return withMarks(unknownValue(input.type), isSensitive(input) ? SENSITIVE : undefined);
}
