import type { Resource } from "../../../config/model.ts";
import type { CustomTimeouts, ResourceOptions } from "../../../engine/monitor.ts";
import type { Scope } from "../../../eval/scope.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { membersOf } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import type { IgnoredPaths } from "../../core/module-instance.ts";
import { ArgumentReader } from "../registration/argument-reader.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { ManagedType } from "../resource-types/resource-type.ts";
import { ReplacementOrder } from "./replacement-order.ts";
import type { Trigger } from "./triggers.ts";
import { readTrigger } from "./triggers.ts";

/** A resource's `lifecycle` and `timeouts`, evaluated. */
export interface Lifecycle {
  readonly preventsDestroy: boolean;
  readonly ignored: IgnoredPaths;
  /** The entries of `replace_triggered_by`. */
  readonly triggers: readonly Trigger[];
  /** The resources that those entries name whole. */
  readonly replacedWith: readonly ResourceIdentity[];
  readonly engine: ResourceOptions;
}

export function readLifecycle(
  site: ResourceSite,
  type: ManagedType,
  scope: Scope,
  diagnostics: Diagnostic[],
): Lifecycle {
  const reader = new ArgumentReader(site.instance.run, scope, diagnostics);
  const { lifecycle } = site.node.resource;
  const { inherited } = site.instance;
  const ownPrevention = reader.bool("prevent_destroy", lifecycle.preventDestroy);
  const protect = inherited.preventDestroy || ownPrevention;
  const destroy = reader.bool("destroy", lifecycle.destroy);
  const ignored = readIgnored(site, type, reader);
  const triggers = lifecycle.replaceTriggeredBy.map((entry) => readTrigger(site, entry, scope, diagnostics));
  return {
    preventsDestroy: protect === true,
    ignored,
    triggers,
    replacedWith: triggers.flatMap(({ value }) => wholeResourcesIn(value)),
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

/** Reports what is wrong whatever the resource's type is, for a block whose schema is missing. */
export function checkLifecycle({ instance, node }: ResourceSite, scope: Scope, diagnostics: Diagnostic[]): void {
  const reader = new ArgumentReader(instance.run, scope, diagnostics);
  const { lifecycle } = node.resource;
  reader.bool("prevent_destroy", lifecycle.preventDestroy);
  reader.bool("destroy", lifecycle.destroy);
  reader.bool("create_before_destroy", lifecycle.createBeforeDestroy);
  reader.paths("ignore_changes", lifecycle.ignoreChanges);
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
