// The engine's own resource types, as they are.
import { fromPulumi } from "../../schema/from-pulumi.ts";
import { printPropertyPath, pulumiPath } from "../../schema/paths.ts";
import { ANY_SHAPE, objectShape, STRING_SHAPE } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import { nullValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import { TYPE_TOKEN } from "../options/options.ts";
import { rangeOfArgument } from "./arguments.ts";
import type { Attributes, ManagedType } from "./resource-type.ts";

const INPUT = { name: "input", shape: ANY_SHAPE };
const STASH_OUTPUTS = objectShape([INPUT, { name: "output", shape: ANY_SHAPE }]);

/** Keeps a value in state. Its `output` stays the `input` that it was created with. */
export const STASH: ManagedType = {
  role: "managed",
  holder: "pulumi_stash",
  token: "pulumi:index:Stash",
  kind: "custom",
  inputs: objectShape([INPUT]),
  outputs: STASH_OUTPUTS,
  lower: (values) => new Map([["input", values.get("input") ?? nullValue()]]),
  path: (path, diagnostics) => pulumiPath(path, [STASH_OUTPUTS], diagnostics),
  raise: ({ registered }) => fromPulumi(registered.outputs, STASH_OUTPUTS, { preview: registered.unknown }),
};

/** A component of any type with nothing in it, for resources to name as their `parent`. */
export const BARE_COMPONENT: ManagedType = {
  role: "managed",
  holder: "pulumi_component",
  token: "hcl:index:Component",
  kind: "component",
  inputs: objectShape([
    { name: "type", shape: STRING_SHAPE, required: true },
    { name: "inputs", shape: { kind: "map", element: ANY_SHAPE } },
  ]),
  outputs: objectShape([]),
  tokenOf: componentToken,
  lower(values, source, { instance: { run } }, diagnostics) {
    const reject = (name: string, detail: string): void => {
      diagnostics.push(error(`Invalid ${name} argument`, detail, rangeOfArgument(source, name)));
    };
    const mayBeUnknown = run.pass !== "deploy" && values.get("type")?.kind === "unknown";
    if (!mayBeUnknown && componentToken(values) === undefined) {
      reject("type", 'type takes a token such as "acme:index:Network" that is known and not secret.');
    }
    const inputs = values.get("inputs") ?? nullValue();
    if (isMapping(inputs))
      return new Map(Array.from(inputs.entries, ([name, value]) => [name, withMarks(value, inputs.marks)]));
    if (inputs.kind !== "null" && inputs.kind !== "unknown") reject("inputs", "inputs takes an object.");
    return new Map();
  },
  path: ({ value }) => printPropertyPath(value[0] === "inputs" ? value.slice(1) : value) || "*",
  raise: () => new Map(),
};

function componentToken(values: Attributes): string | undefined {
  const type = values.get("type");
  return type?.kind === "string" && !type.marks?.sensitive && TYPE_TOKEN.test(type.value) ? type.value : undefined;
}
