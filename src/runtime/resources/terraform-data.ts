import type { Located, PropertyPath } from "../../config/model.ts";
import { pulumiPath } from "../../schema/paths.ts";
import { ANY_SHAPE, objectShape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { nullValue, tupleValue, unknownValue } from "../../values/build.ts";
import { isSequence } from "../../values/inspect.ts";
import { isSensitive, withMarks } from "../../values/marking.ts";
import { SENSITIVE } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import type { CheckedProgram } from "../checked-program.ts";
import { nodesUnder } from "../graph/node.ts";
import type { Lifecycle } from "../options/lifecycle.ts";
import { box, unbox } from "./box.ts";
import type { Answer, Attributes, ManagedType, TriggerRequest } from "./resource-type.ts";

const ARGUMENTS = [
  { name: "input", shape: ANY_SHAPE },
  { name: "triggers_replace", shape: ANY_SHAPE },
];
const OUTPUTS = objectShape([...ARGUMENTS, { name: "output", shape: ANY_SHAPE }, { name: "id", shape: STRING_SHAPE }]);

/** The engine's built-in Stash, with `triggers_replace` as its replacement trigger. */
export const TERRAFORM_DATA: ManagedType = {
  role: "managed",
  holder: "terraform_data",
  token: "pulumi:index:Stash",
  kind: "custom",
  inputs: objectShape(ARGUMENTS),
  outputs: OUTPUTS,
  lower: (values) => new Map([["input", box(values.get("input"))]]),
  // Stash's own `output` stays as first created, so it may hold in the clear what has since been made sensitive.
  secretOutputsOf: (values) => (isSensitive(values.get("input") ?? nullValue()) ? ["output"] : []),
  path,
  trigger,
  raise,
};

/** As in Terraform, ignoring a part of an argument of no fixed type ignores all of it. */
function path({ value: steps, range }: Located<PropertyPath>, diagnostics: Diagnostic[]): string | undefined {
  const name = pulumiPath({ value: steps.slice(0, 1), range }, [OUTPUTS], diagnostics);
  return name === "id" || name === "triggers_replace" ? undefined : name;
}

function isIgnored(name: string, ignored: Lifecycle["ignored"] | undefined): boolean {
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
  const own = box(values.get("triggers_replace"));
  if (!isIgnored("triggers_replace", ignored)) return tupleValue([own, declared]);
  const before = stored();
  if (before) return tupleValue([(isSequence(before) && before.items[0]) || own, declared]);
  // With no way to repeat the stored trigger, only having none keeps an ignored change from replacing the resource.
  return declared.kind === "null" ? undefined : tupleValue([nullValue(), declared]);
}

function raise({ site, registered, values, ignored, trigger, options }: Answer): Attributes {
  const { pass } = site.instance.run;
  const given = (name: string): Value =>
    pass === "validate" || (pass !== "deploy" && isIgnored(name, ignored))
      ? unknownValue()
      : (values.get(name) ?? nullValue());
  const stored = registered.outputs.get("input");
  const input = stored ? unbox(stored) : given("input");
  const isNew = registered.id === "";
  const kept = !isNew && isIgnored("triggers_replace", ignored) && trigger && isSequence(trigger) && trigger.items[0];
  const isSecret = options?.engine.additionalSecretOutputs?.includes("output");
  const output = isNew && input.kind !== "null" ? unknownLike(input) : input;
  return new Map([
    ["input", input],
    ["output", withMarks(output, isSecret ? SENSITIVE : undefined)],
    ["triggers_replace", kept ? unbox(kept) : given("triggers_replace")],
  ]);
}

function unknownLike(input: Value): Value {
  return withMarks(unknownValue(input.type), isSensitive(input) ? SENSITIVE : undefined);
}
