import type { Located, PropertyPath } from "../../config/model.ts";
import { pulumiPath } from "../../schema/paths.ts";
import { ANY_SHAPE, objectShape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { nullValue, tupleValue, unknownValue } from "../../values/build.ts";
import { deepMarks, withMarks } from "../../values/marking.ts";
import { SENSITIVE } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import type { Lifecycle } from "../options/lifecycle.ts";
import { box, unbox } from "./box.ts";
import type { Answer, Attributes, ManagedType } from "./resource-type.ts";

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
  path,
  trigger,
  raise,
};

/** The box of an ignored input is ignored whole; of a part of it, only that part of its value. */
function path({ value: steps, range }: Located<PropertyPath>, diagnostics: Diagnostic[]): string | undefined {
  const [name, ...rest] = steps;
  const translated = pulumiPath({ value: steps, range }, [OUTPUTS], diagnostics);
  if (name !== "input") return name === "output" ? translated : undefined;
  return rest.length === 0
    ? translated
    : pulumiPath({ value: [name, "value", ...rest], range }, [OUTPUTS], diagnostics);
}

/** Always a pair, because the engine replaces nothing for a trigger that was or becomes null. */
function trigger(values: Attributes, { ignored }: Lifecycle, declared: Value | undefined): Value {
  const isIgnored = ignored === "all" || ignored.some(({ value: [name] }) => name === "triggers_replace");
  return tupleValue([box(isIgnored ? undefined : values.get("triggers_replace")), declared ?? nullValue()]);
}

function raise({ site, registered, values, ignoresChanges }: Answer): Attributes {
  const isValidating = site.instance.run.pass === "validate";
  const given = (name: string): Value => (isValidating ? unknownValue() : (values.get(name) ?? nullValue()));
  const stored = registered.outputs.get("input");
  const input = stored ? unbox(stored) : ignoresChanges ? unknownValue() : given("input");
  // Stash's own `output` stays as first created, so all that it adds is the secrecy that an option asks for.
  const isSecret = registered.outputs.get("output")?.marks?.sensitive === true;
  const output = registered.id === "" && input.kind !== "null" ? unknownLike(input) : input;
  return new Map([
    ["input", input],
    ["output", withMarks(output, isSecret ? SENSITIVE : undefined)],
    ["triggers_replace", given("triggers_replace")],
  ]);
}

function unknownLike(input: Value): Value {
  return withMarks(unknownValue(input.type), deepMarks(input)?.sensitive ? SENSITIVE : undefined);
}
