import type { InstanceAddress } from "../../config/instance-address.ts";
import { formatAddress } from "../../config/instance-address.ts";
import type { Properties } from "../../engine/monitor.ts";
import type { Request } from "../../runtime/blocks/registration/register.ts";
import type { ResourceSite } from "../../runtime/blocks/registration/resource-site.ts";
import { ignoredIn } from "../../runtime/blocks/resource-types/ignored-paths.ts";
import type {
  BlockDetails,
  FetchedType,
  FetchRequest,
  ManagedType,
} from "../../runtime/blocks/resource-types/resource-type.ts";
import { reportAt } from "../../runtime/core/site.ts";
import { hasRequiredName } from "../../schema/terraform-package.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import type { Body } from "../../terraform/schema.ts";
import { withSchemaMarks } from "../../terraform/schema.ts";
import { withMarks } from "../../values/marking.ts";
import { EPHEMERAL } from "../../values/marks.ts";
import { memberAt } from "../../values/paths.ts";
import { STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Instance } from "../state.ts";
import type { Targeting } from "../targeting.ts";
import type { Mocking } from "./catalog.ts";
import { builtInChange, type Change, isSame, mockedChange } from "./change.ts";
import { madeUp, withComputed, withUnknownComputed } from "./computed.ts";
import { modelOf } from "./model.ts";
import type { Validator } from "./validator.ts";

interface Proposed {
  readonly type: ManagedType;
  readonly site: ResourceSite;
  readonly request: Request;
  readonly block: BlockDetails;
}

/** Checks the arguments of a simulated resource, and plans or applies it. Without `mocking` it is a built-in. */
export async function simulateChange(
  { type, site, request, block: { source, ignored } }: Proposed,
  before: Instance | undefined,
  mocking: Mocking | undefined,
  { targeting, validator }: { readonly targeting: Targeting; readonly validator: Validator },
): Promise<Change> {
  const { body, config } = modelOf(type);
  const inputs = withName(body, request, before);
  reportAt(site, await validator.validate(type, inputs, source));
  const { replacementTrigger: trigger } = request;
  const isTriggered = before?.trigger !== undefined && trigger !== undefined && !isSame(before.trigger, trigger);
  const wish = {
    body,
    config: config(inputs),
    prior: before?.value,
    ignored: ignoredIn(config(inputs), ignored),
    mustReplace: isTriggered || targeting.replaces(site.address),
    preview: site.instance.run.settings.preview,
  };
  const isImported = request.importId !== undefined && !before;
  if (isImported && !mocking?.isOverride) {
    const detail = `${formatAddress(site.address)} is imported, and a mock provider has nothing to import.`;
    reportAt(site, [error("Invalid import request", detail, site.node.range, "Give it an override_resource block.")]);
  }
  const change = mocking
    ? mockedChange(wish, isImported ? { ...mocking, isKnownInPlan: true } : mocking)
    : builtInChange(wish, type.category === "pulumi_stash");
  if (change.action === "replace" && request.protect) reportAt(site, [cannotDestroy(site.address, site.node.range)]);
  return { action: isImported ? "none" : change.action, value: withSchemaMarks(change.value, body) };
}

/** Checks the arguments of a mocked data source or other block that is only read, and gives its value. */
export async function simulateRead(
  type: FetchedType,
  { site, inputs, source, tooEarly }: FetchRequest,
  mocking: Mocking,
  validator: Validator,
): Promise<Value> {
  reportAt(site, await validator.validate(type, inputs, source));
  const { body, config } = modelOf(type);
  const read = tooEarly
    ? withUnknownComputed(config(inputs), body)
    : withComputed(config(inputs), body, mocking.source);
  return withMarks(withSchemaMarks(read, body), type.category === "ephemeral resource" ? EPHEMERAL : undefined);
}

export function cannotDestroy(address: InstanceAddress, range?: Range): Diagnostic {
  const detail = `${formatAddress(address)} has prevent_destroy set, but this change would destroy it.`;
  return error("Instance cannot be destroyed", detail, range, "Undo the change, or set prevent_destroy = false.");
}

/** The driver makes up a name that a provider requires and the program leaves out. */
function withName(body: Body, { inputs, name }: Request, before: Instance | undefined): Properties {
  if (!hasRequiredName(body) || inputs.get("name")?.kind !== "null") return inputs;
  return new Map(inputs).set("name", memberAt(before?.value, "name") ?? madeUp(STRING, name));
}
