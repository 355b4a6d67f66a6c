import type { NodeOf } from "../../../check/graph/node.ts";
import type { InstanceAddress, Step } from "../../../config/instance-address.ts";
import type { Member } from "../../core/members.ts";
import type { Site } from "../../core/site.ts";

/** One instance of a `resource` or `data` block. */
export interface ResourceSite extends Site {
  readonly node: NodeOf<"resource">;
  readonly member: Member;
  readonly address: InstanceAddress;
  /** The last step of the instance's address. */
  readonly step: Step;
}
