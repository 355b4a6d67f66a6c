// `terraform_data` is the engine's Stash, which has one input, with `triggers_replace` as its replacement trigger.

import { attributesOf } from "../../../engine/driver/properties.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { nullValue, tupleValue, unknownValue } from "../../../values/build.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import { isSensitive, withMarks } from "../../../values/marking.ts";
import { SENSITIVE } from "../../../values/marks.ts";
import { areIdentical, memberAt } from "../../../values/paths.ts";
import type { Value } from "../../../values/value.ts";
import type { IgnoredPaths } from "../../core/module-instance.ts";
import type { Site } from "../../core/site.ts";
import { reportAt } from "../../core/site.ts";
import { rangeOfArgument } from "../registration/argument-range.ts";
import type { EndedStep, Request } from "../registration/register.ts";
import { register } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import { decodeDynamic, encodeDynamic } from "./dynamic-value.ts";
import type { Answer, Attributes, BlockDetails, ManagedBehaviour } from "./resource-type.ts";
import { dataArguments, planData } from "./terraform-data-plan.ts";

/** Runs `terraform_data`. */
export const TERRAFORM_DATA_BEHAVIOUR: ManagedBehaviour = {
  toInputs: (values) => new Map([["input", encodeDynamic(values.get("input"))]]),
  // Stash's own `output` stays as first created, so it may hold in the clear what has since been made sensitive.
  secretOutputsOf: (values) => (isSensitive(values.get("input") ?? nullValue()) ? ["output"] : []),
  // A pair, because the engine replaces nothing for a trigger that was or becomes null.
  trigger: (values, declared = nullValue()) => tupleValue([encodeDynamic(values.get("triggers_replace")), declared]),
  storedAttributes(properties, trigger) {
    const attributes = attributesOf(dataArguments(properties, trigger));
    return attributes.set("output", attributes.get("input") ?? nullValue());
  },
  wouldReplace: async (_site, request, block, prior) =>
    prior.details && planData(request, { ...block, prior }).isReplaced,
  register: registerData,
  toAttributes,
};

async function registerData(site: Site, request: Request, block: BlockDetails): Promise<EndedStep> {
  const plan = planData(request, block);
  if (plan.keepsNamesInTheClear && site.instance.run.settings.preview) {
    const detail = "An earlier version of pulumi-hcl stored the attribute names of this sensitive input unencrypted.";
    const hint = "The next change of the input encrypts them, and so does --replace.";
    reportAt(site, [warning("Names are stored in the clear", detail, rangeOfArgument(block.source, "input"), hint)]);
  }
  const { registered, identity } = await register(site, plan.request);
  const { input, triggers_replace } = Object.fromEntries(attributesOf(plan.arguments));
  const stored = registered.outputs.get("input");
  // What is unknown comes back without its type.
  const kept = stored && isWhollyKnown(stored) ? decodeDynamic(stored) : input;
  if (registered.id !== "" && kept && input && !plan.request.ignoreChanges?.length && !areIdentical(kept, input))
    site.instance.run.state(Registrations).passedOver.add(identity);
  const outputs = new Map([
    ["input", kept ?? nullValue()],
    [
      "triggers_replace",
      (registered.id === "" ? memberAt(plan.given, "triggers_replace") : triggers_replace) ?? nullValue(),
    ],
  ]);
  return { identity, registered: { ...registered, outputs } };
}

function toAttributes({ site, registered, values, ignored, options }: Answer): Attributes {
  const { pass } = site.instance.run;
  const argument = (name: string): Value => {
    if (pass === "validate" || (pass !== "deploy" && isIgnored(name, ignored))) return unknownValue();
    const isAsGiven = pass !== "deploy" || (name === "triggers_replace" && !isIgnored(name, ignored));
    return (isAsGiven ? values : registered.outputs).get(name) ?? nullValue();
  };
  const input = argument("input");
  const isSecret = options?.engine.additionalSecretOutputs?.includes("output");
  const output = registered.id === "" && input.kind !== "null" ? unknownLike(input) : input;
  return new Map([
    ["input", input],
    ["output", withMarks(output, isSecret ? SENSITIVE : undefined)],
    ["triggers_replace", argument("triggers_replace")],
  ]);
}

function isIgnored(name: string, ignored: IgnoredPaths | undefined): boolean {
  return ignored === "all" || ignored?.some(({ value }) => value[0] === name) === true;
}

function unknownLike(input: Value): Value {
  return withMarks(unknownValue(input.type), isSensitive(input) ? SENSITIVE : undefined);
}
