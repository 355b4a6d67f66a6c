// `replace_triggered_by`. Terraform replaces a resource when one that it names is updated or replaced. The engine does
// so when a stored value differs, which it also does after an edit of the list, a new instance or drift. So where the
// run knows the stack, it decides, and gives the engine a trigger that leads to the same.

import { formatAddress } from "../../../config/instance-address.ts";
import type { Dependency } from "../../../config/model.ts";
import { attributesOf } from "../../../engine/driver/properties.ts";
import type { StoredResource } from "../../../engine/monitor.ts";
import { asStored } from "../../../engine/stored-state.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Scope } from "../../../eval/scope.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { nullValue, tupleValue } from "../../../values/build.ts";
import { membersOf } from "../../../values/inspect.ts";
import { areIdentical, keyedMembersOf, memberAt, withChangedMembers } from "../../../values/paths.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Value } from "../../../values/value.ts";
import { identityIn } from "../../core/resource-value.ts";
import type { Site } from "../../core/site.ts";
import { reportAt } from "../../core/site.ts";
import { originsOf } from "../../core/upstream.ts";
import { factsOf, holdsAll } from "../registration/facts.ts";
import type { EndedStep } from "../registration/register.ts";
import { unchangedTrigger } from "../registration/unchanged-trigger.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import { wantedAttributes } from "../resource-types/proposal.ts";
import { Changes, isStillAs } from "./changes.ts";

/** One entry, evaluated. */
export interface Trigger {
  readonly value: Value;
  /** The attribute that it reads, if it does not name whole instances. */
  readonly attribute: string | undefined;
  /** What it names is updated or replaced in this run. */
  readonly hasFired: boolean;
}

export function readTrigger({ instance }: Site, entry: Dependency, scope: Scope, diagnostics: Diagnostic[]): Trigger {
  const changes = instance.run.state(Changes);
  const value = entryValue(entry, scope, diagnostics);
  const attribute = "attribute" in entry.reference ? entry.reference.attribute?.name : undefined;
  if (attribute === undefined) {
    return { value, attribute, hasFired: [...originsOf([value])].some((resource) => changes.of(resource)?.before) };
  }
  const asBefore = (part: Value): Value =>
    part.kind === "object" && part.resource
      ? (changes.of(part.resource)?.before ?? part)
      : withChangedMembers(part, asBefore);
  const lookUp: Scope["lookUp"] = (reference, found) => {
    const current = scope.lookUp(reference, found);
    return reference.kind === "resource" ? asBefore(current) : current;
  };
  return { value, attribute, hasFired: !isStillAs(entryValue(entry, { ...scope, lookUp }, []), value) };
}

/** As in Terraform, a part that an attribute does not have is null, so that its coming or going is a change. */
function entryValue({ expression, reference }: Dependency, scope: Scope, diagnostics: Diagnostic[]): Value {
  const earlier = diagnostics.length;
  const value = evaluate(expression, scope, diagnostics);
  const attribute = "attribute" in reference ? reference.attribute : undefined;
  const problem = diagnostics[earlier]?.range;
  if (!attribute || !problem || problem.end <= attribute.range.end) return value;
  diagnostics.length = earlier;
  return nullValue();
}

/** Settles whether the triggers replace the resource. `option` is the value of `replacement_trigger`. */
export function withTriggers(proposal: Proposal, triggers: readonly Trigger[], option: Value | undefined): Proposal {
  const { site, type, request, block } = proposal;
  const details = block.prior?.details;
  const wanted = request.replacementTrigger;
  if (!details || !wanted) return proposal;
  const declared = (type.trigger ? memberAt(details.trigger, 1) : details.trigger) ?? nullValue();
  const count = triggers.length + (option && option.kind !== "null" ? 1 : 0);
  const stored = count > 1 ? [...membersOf(declared)] : [declared];
  const changes = site.instance.run.state(Changes);
  const mustReplace =
    triggers.some(
      (trigger, at) => trigger.hasFired || (stored.length === count && wasLost(trigger, stored[at], details, changes)),
    ) ||
    (count > triggers.length && isOptionChanged(option, declared));
  const isLeftToEngine = type.trigger !== undefined || triggers.length === 0;
  const differing = areIdentical(asStored(wanted), details.trigger) ? tupleValue([wanted]) : wanted;
  const replacementTrigger = isLeftToEngine
    ? wanted
    : mustReplace
      ? differing
      : unchangedTrigger(wanted, details.trigger);
  return { ...proposal, request: { ...request, replacementTrigger }, block: { ...block, mustReplace } };
}

/** The option is stored alone, or after the entries. */
function isOptionChanged(option: Value = nullValue(), declared: Value): boolean {
  const isAt = (stored: Value | undefined): boolean => stored !== undefined && isStillAs(stored, asStored(option));
  return declared.kind !== "null" && !isAt(declared) && !isAt([...membersOf(declared)].at(-1));
}

/**
 * Whether an earlier run updated what the entry names, and ended before it replaced this resource. Drift is not such an
 * update, so only the arguments that the program sets count.
 */
function wasLost(
  { value, attribute }: Trigger,
  stored: Value | undefined,
  own: StoredResource,
  changes: Changes,
): boolean {
  if (!stored) return false;
  if (attribute === undefined && !identityIn(value)) {
    const ofInstance = ([key, member]: readonly [string | number, Value]): boolean =>
      wasLost({ value: member, attribute, hasFired: false }, memberAt(stored, key), own, changes);
    return [...keyedMembersOf(value)].some(ofInstance);
  }
  const [resource] = originsOf([value]);
  const outcome = resource && changes.of(resource);
  const source = outcome?.proposal.block.prior?.details;
  if (!source || !own.dependencies.includes(source.urn)) return false;
  if (!(source.created <= own.created && own.created < source.modified)) return false;
  const wanted = wantedAttributes(outcome.proposal);
  if (attribute !== undefined)
    return wanted.has(attribute) && !holdsAll(factsOf([["", stored]]), factsOf([["", value]]));
  const [before, now] = [factsOf(attributesOf(stored)), factsOf(attributesOf(value))];
  const isSameObject = areIdentical(memberAt(stored, "id") ?? nullValue(), memberAt(value, "id") ?? nullValue());
  return isSameObject && [...factsOf(wanted)].some((fact) => now.has(fact) && !before.has(fact));
}

/** Warns of a resource whose triggers have fired, but which the engine leaves as it is. */
export function warnIfNotReplaced({ site, type, block }: Proposal, { identity, registered }: EndedStep): void {
  if (!block.mustReplace || registered.unknown || type.kind !== "custom") return;
  const hadNoTrigger = type.implementation.kind === "package resource" && block.prior?.details?.trigger.kind === "null";
  // In an update the new object may have the old one's ID.
  if (site.instance.run.settings.preview ? identity.id === "" : !hadNoTrigger || identity.id !== block.prior?.id)
    return;
  const detail = `A trigger of ${formatAddress(site.address)} has changed, but this run does not replace it, and a later one may not either.`;
  const hint = `Add --replace ${shellQuoted(identity.urn)}, and if the run has targets, make it one of them.`;
  reportAt(site, [warning("Replacement is left out", detail, site.node.range, hint)]);
}
