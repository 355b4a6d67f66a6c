// What the engine is asked, so that a `terraform_data` is updated or replaced where Terraform would do so.

import { identityOf } from "../../../engine/decode.ts";
import { attributesOf } from "../../../engine/driver/properties.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { asStored } from "../../../engine/stored-state.ts";
import { likelyToken } from "../../../schema/terraform-tokens.ts";
import { withPriorParts } from "../../../terraform/change/ignore-changes.ts";
import { nullValue, numberValue, objectValue, tupleValue, unknownValue } from "../../../values/build.ts";
import { hasDynamicType, isSequence, isWhollyKnown } from "../../../values/inspect.ts";
import { isSensitive, withMarks } from "../../../values/marking.ts";
import { toDouble } from "../../../values/number.ts";
import { areIdentical, memberAt } from "../../../values/paths.ts";
import type { Value } from "../../../values/value.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import type { Request } from "../registration/register.ts";
import { unchangedTrigger } from "../registration/unchanged-trigger.ts";
import { decodeDynamic, encodeDynamic, encodeWithType } from "./dynamic-value.ts";
import { ignoredIn } from "./ignored-paths.ts";
import type { BlockDetails } from "./resource-type.ts";

/**
 * Counts a Stash's replacements, beside the type and the value of its input. A changed input is the only reason to
 * replace one that a refresh cannot hide. A stored format.
 */
export const REPLACEMENTS = "replacements";

const ARGUMENT_NAMES = ["input", "triggers_replace"];

export interface DataPlan {
  readonly request: Request;
  readonly isReplaced: boolean;
  /** An object of `input` and `triggers_replace` as the block has them. */
  readonly given: Value;
  /** The same as the resource is to have them, which differs by what `ignore_changes` keeps. */
  readonly arguments: Value;
  /** The input is left as it is stored, though its type is not yet a secret there. */
  readonly keepsNamesInTheClear?: boolean;
}

/** An object of `input` and `triggers_replace`, from a Stash's inputs or outputs and its trigger. */
export function dataArguments(properties: Properties, trigger: Value | undefined): Value {
  return objectValue([
    ["input", decodeDynamic(properties.get("input") ?? nullValue())],
    ["triggers_replace", decodeDynamic(memberAt(trigger, 0) ?? nullValue())],
  ]);
}

export function planData(request: Request, { ignored, prior, mustReplace = false }: BlockDetails): DataPlan {
  const given = dataArguments(request.inputs, request.replacementTrigger);
  const named = ignoredIn(given, ignored);
  const paths = named === "all" ? ARGUMENT_NAMES.map((name) => [name]) : named;
  const storedTrigger = storedTriggerOf(prior);
  const storedInput = prior?.outputs.get("input");
  const before = dataArguments(prior?.outputs ?? new Map(), storedTrigger);
  const own = memberAt(request.replacementTrigger, 0) ?? nullValue();
  const kept = prior
    ? withPriorParts(
        given,
        before,
        paths.filter(([name]) => name === "input" || storedTrigger),
      )
    : given;
  const ignoresTrigger = paths.some(([name]) => name === "triggers_replace");
  const keptOwn = ignoresTrigger ? encodeDynamic(memberAt(kept, "triggers_replace")) : own;

  const isChanged = storedTrigger && !areIdentical(asStored(keptOwn), memberAt(storedTrigger, 0) ?? nullValue());
  if (isChanged || mustReplace) {
    const count = isWhollyKnown(request.replacementTrigger ?? own)
      ? numberValue(replacementsIn(storedInput) + 1)
      : unknownValue();
    const inputs = stashInputs(request.inputs.get("input"), count);
    // The option stays in state, where it would have the engine replace this along with whatever the input came from.
    const forced = { ...request, inputs, ignoreChanges: undefined, replaceOnChanges: ["input"], hidesOrigins: true };
    return { given, arguments: given, isReplaced: true, request: forced };
  }

  const replacementTrigger = prior?.details
    ? unchangedTrigger(request.replacementTrigger, prior.details.trigger)
    : guessedTrigger(request, prior !== undefined && ignoresTrigger);
  const ignoresPart =
    prior !== undefined &&
    paths.some((path) => path[0] === "input") &&
    !paths.some((path) => path.length === 1 && path[0] === "input");
  const input = ignoresPart ? encodeDynamic(memberAt(kept, "input")) : request.inputs.get("input");
  const inputs = withStoredForm(input ?? nullValue(), storedInput);
  const keepsNamesInTheClear = onlyHidesType(inputs.get("input"), storedInput);
  const ignoreChanges = keepsNamesInTheClear ? ["input"] : ignoresPart ? undefined : request.ignoreChanges;
  return {
    given,
    arguments: kept,
    isReplaced: false,
    keepsNamesInTheClear,
    request: { ...request, inputs, ignoreChanges, replacementTrigger },
  };
}

/** As in Terraform, a `null_resource` that a `moved` block turns into a `terraform_data` brings its `triggers`. */
function storedTriggerOf(prior: PriorResource | undefined): Value | undefined {
  if (prior && identityOf(prior.urn).type === likelyToken("null_resource"))
    return tupleValue([encodeDynamic(prior.outputs.get("triggers"))]);
  const trigger = prior?.details?.trigger;
  return trigger && isSequence(trigger) ? trigger : undefined;
}

/** With no way to repeat the stored trigger, only having none keeps an ignored change from replacing the resource. */
function guessedTrigger({ replacementTrigger }: Request, isIgnored: boolean): Value | undefined {
  const declared = memberAt(replacementTrigger, 1) ?? nullValue();
  if (!isIgnored) return replacementTrigger;
  return declared.kind === "null" ? undefined : tupleValue([nullValue(), declared]);
}

function replacementsIn(input: Value | undefined): number {
  const count = memberAt(input, REPLACEMENTS);
  return count?.kind === "number" ? toDouble(count.value) : 0;
}

/** The inputs with what only state has: the count, or a null that an earlier version wrote out in full. */
function withStoredForm(input: Value, stored: Value | undefined): Properties {
  const fullNull = encodeWithType(nullValue());
  const isFullNull = input.kind === "null" && stored !== undefined && areIdentical(stored, fullNull);
  return stashInputs(isFullNull ? fullNull : input, memberAt(stored, REPLACEMENTS));
}

/** A saved plan fixes whatever is known, but the type of an unknown may be another once it is known, or be none. */
function stashInputs(input: Value = nullValue(), count: Value | undefined): Properties {
  const value = memberAt(input, "value") ?? input;
  const entries = attributesOf(input);
  if (count) entries.set(REPLACEMENTS, count);
  if (!isWhollyKnown(value)) entries.set("type", unknownValue());
  const mayBeNull =
    value.kind === "unknown" ? hasDynamicType(value) : input.kind === "null" && count?.kind === "unknown";
  if (mayBeNull) return new Map([["input", withMarks(unknownValue(), value.marks)]]);
  return new Map([["input", entries.size === 0 ? input : objectValue(entries)]]);
}

/** Whether the input differs from the stored one only by its type being a secret, which would show as an update. */
function onlyHidesType(input: Value | undefined, stored: Value | undefined): boolean {
  const isHidden = (each: Value, name: string): boolean =>
    isSensitive(withMarks(memberAt(each, name) ?? nullValue(), each.marks));
  if (!input || !stored || !isHidden(input, "type") || isHidden(stored, "type") || !isHidden(stored, "value"))
    return false;
  return areIdentical(asStored(input), stored);
}
