// The engine's own resource types, as they are.

import { STASH } from "../../../check/built-in-types.ts";
import { fromPulumi } from "../../../schema/from-pulumi.ts";
import { error } from "../../../syntax/diagnostic.ts";
import { nullValue } from "../../../values/build.ts";
import { isMapping } from "../../../values/inspect.ts";
import { withMarks } from "../../../values/marking.ts";
import { rangeOfArgument } from "../registration/argument-range.ts";
import { TYPE_TOKEN } from "../registration/options.ts";
import type { Attributes, ManagedBehaviour } from "./resource-type.ts";

/** Runs `pulumi_stash`. */
export const STASH_BEHAVIOUR: ManagedBehaviour = {
  toInputs: (values) => new Map([["input", values.get("input") ?? nullValue()]]),
  toAttributes: ({ registered }) => fromPulumi(registered.outputs, STASH.outputs, { preview: registered.unknown }),
};

/** Runs `pulumi_component`. */
export const BARE_COMPONENT_BEHAVIOUR: ManagedBehaviour = {
  tokenOf: componentToken,
  toInputs(values, source, { instance: { run } }, diagnostics) {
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
  toAttributes: () => new Map(),
};

function componentToken(values: Attributes): string | undefined {
  const type = values.get("type");
  return type?.kind === "string" && !type.marks?.sensitive && TYPE_TOKEN.test(type.value) ? type.value : undefined;
}
