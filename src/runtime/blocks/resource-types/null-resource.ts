// A `null_resource` that a `moved` block turns into a `terraform_data`, as Terraform's built-in provider allows.

import { identityOf } from "../../../engine/decode.ts";
import { likelyToken } from "../../../schema/terraform-tokens.ts";
import { nullValue } from "../../../values/build.ts";
import { areIdentical, memberAt } from "../../../values/paths.ts";
import type { Site } from "../../core/site.ts";
import { PriorState } from "../registration/prior-state.ts";
import type { Request } from "../registration/register.ts";
import { possibleUrns } from "../registration/registrations.ts";
import { decodeDynamic, encodeWithType } from "./dynamic-value.ts";

/** The request that replaces such a resource where Terraform would. Undefined when the request will do as it is. */
export async function afterNullResource(
  { instance }: Site,
  request: Request,
  keepsTrigger: boolean,
): Promise<Request | undefined> {
  const urns = possibleUrns({ ...request, parent: request.parent?.urn });
  const isNullResource = (urn: string): boolean => identityOf(urn).type === likelyToken("null_resource");
  if (instance.run.pass !== "deploy" || !urns.some(isNullResource)) return undefined;
  const prior = await instance.run.state(PriorState).resources();
  const urn = urns.find((each) => prior.has(each)) ?? "";
  const outputs = prior.get(urn)?.outputs;
  // The engine finds no stored trigger to compare, so only a change of the input can make it replace the resource.
  // Where there is no input, that is a null written out in full, which then stays.
  const hasNoInput = request.inputs.get("input")?.kind === "null";
  const inputs = hasNoInput ? new Map([["input", encodeWithType(nullValue())]]) : request.inputs;
  if (!isNullResource(urn))
    return areIdentical(outputs?.get("input") ?? nullValue(), encodeWithType(nullValue()))
      ? { ...request, inputs }
      : undefined;

  const wanted = decodeDynamic(memberAt(request.replacementTrigger, 0) ?? nullValue());
  if (keepsTrigger || areIdentical(wanted, outputs?.get("triggers") ?? nullValue())) return undefined;
  return { ...request, inputs, replaceOnChanges: ["input"] };
}
