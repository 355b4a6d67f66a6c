import type { Dependency, Resource } from "../../../config/model.ts";
import type { CustomTimeouts, ResourceOptions } from "../../../engine/monitor.ts";
import { nullValue } from "../../../values/build.ts";
import { membersOf } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import type { IgnoredPaths } from "../../core/module-instance.ts";
import type { ArgumentReader } from "../registration/argument-reader.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { ManagedType } from "../resource-types/resource-type.ts";
import { ReplacementOrder } from "./replacement-order.ts";

/** A resource's `lifecycle` and `timeouts`, evaluated. */
export interface Lifecycle {
  readonly preventsDestroy: boolean;
  readonly ignored: IgnoredPaths;
  /** The value of each entry of `replace_triggered_by`. */
  readonly triggers: readonly Value[];
  /** The resources that those entries name whole. */
  readonly replacedWith: readonly ResourceIdentity[];
  readonly engine: ResourceOptions;
}

export function readLifecycle(site: ResourceSite, type: ManagedType, reader: ArgumentReader): Lifecycle {
  const { lifecycle } = site.node.resource;
  const { inherited } = site.instance;
  const ownPrevention = reader.bool("prevent_destroy", lifecycle.preventDestroy);
  const protect = inherited.preventDestroy || ownPrevention;
  const destroy = reader.bool("destroy", lifecycle.destroy);
  const ignored = readIgnored(site, type, reader);
  const triggers = lifecycle.replaceTriggeredBy.map((entry) => triggerValue(entry, reader));
  return {
    preventsDestroy: protect === true,
    ignored,
    triggers,
    replacedWith: triggers.flatMap(wholeResourcesIn),
    engine: {
      protect,
      retainOnDelete: destroy === undefined ? undefined : !destroy,
      deleteBeforeReplace: site.instance.run
        .state(ReplacementOrder)
        .deletesFirst(site.node, reader.bool("create_before_destroy", lifecycle.createBeforeDestroy)),
      ignoreChanges: ignored === "all" ? ["*"] : ignored.flatMap((path) => type.path(path, reader.diagnostics) ?? []),
      // A Terraform provider has its timeouts among its arguments.
      customTimeouts: type.implementation.kind === "driver" ? undefined : readTimeouts(site.node.resource, reader),
    },
  };
}

/** As in Terraform, a part that an attribute does not have is null, so that its coming or going is a change. */
function triggerValue({ expression, reference }: Dependency, reader: ArgumentReader): Value {
  const { diagnostics } = reader;
  const earlier = diagnostics.length;
  const value = reader.value(expression);
  const attribute = "attribute" in reference ? reference.attribute : undefined;
  const problem = diagnostics[earlier]?.range;
  if (!attribute || !problem || problem.end <= attribute.range.end) return value;
  diagnostics.length = earlier;
  return nullValue();
}

/** A path from a module call applies to the resources inside that have such an argument. */
function readIgnored({ instance, node }: ResourceSite, type: ManagedType, reader: ArgumentReader): IgnoredPaths {
  const own = reader.paths("ignore_changes", node.resource.lifecycle.ignoreChanges);
  const inherited = instance.inherited.ignoreChanges;
  if (own === "all" || inherited === "all") return "all";
  return own.concat(inherited.filter(({ value: [name] }) => type.inputs.properties.has(String(name))));
}

function wholeResourcesIn(value: Value): ResourceIdentity[] {
  const candidates = value.kind === "object" && value.resource ? [value] : [...membersOf(value)];
  return candidates.flatMap((item) => (item.kind === "object" && item.resource ? [item.resource] : []));
}

function readTimeouts({ timeouts }: Resource, reader: ArgumentReader): CustomTimeouts | undefined {
  if (timeouts.size === 0) return undefined;
  const duration = (name: keyof CustomTimeouts): string | undefined =>
    reader.duration(name, timeouts.get(name)?.expression);
  return { create: duration("create"), update: duration("update"), delete: duration("delete"), read: duration("read") };
}
