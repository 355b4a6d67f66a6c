// Before the engine deletes a resource to replace it, it deletes each dependent that an unknown would replace, in any
// input that came from that resource. But an argument that is set stays known, and often stays the same. So an input
// is said to depend only on what is sure to change; what follows from a changed argument is replaced in its own turn.
// Within one provider the driver has both plans and can tell exactly, so there every dependency is kept.

import type { PluginChoice, Properties } from "../../../engine/monitor.ts";
import { deepMarks } from "../../../values/marking.ts";
import type { AttributeRead, Origin, ResourceIdentity } from "../../../values/marks.ts";
import { readsIn } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { urnsOf } from "../../core/upstream.ts";

/** The part of a request that matters here. */
export interface Dependent extends PluginChoice {
  readonly inputs: Properties;
  /** The driver runs it. */
  readonly isDriven?: boolean;
  /** No input is to have it deleted early. */
  readonly hidesOrigins?: boolean;
}

interface Source {
  /** Whether a new object is planned with a known value for this attribute. */
  readonly isSet: (attribute: string) => boolean;
  /** Absent unless the driver runs it. */
  readonly driver: string | undefined;
}

export class EarlyDeletes {
  readonly #sources = new Map<ResourceIdentity, Source>();

  /** For a resource that is deleted before its replacement is made. */
  add(resource: ResourceIdentity, request: Dependent, isSet: Source["isSet"]): void {
    this.#sources.set(resource, { isSet, driver: driverOf(request) });
  }

  /** What an input of this request took from other resources, as far as the engine is to know. */
  reads(request: Dependent, origin: Origin | undefined): AttributeRead[] {
    const driver = driverOf(request);
    const all = readsIn(origin);
    // A conversion or a function leaves a resource's own mark beside that of the attribute which it has picked.
    const named = new Set(all.flatMap(({ resource, attribute }) => (attribute === undefined ? [] : resource)));
    return all.filter(({ resource, attribute }) => {
      if (attribute === undefined && named.has(resource)) return false;
      const source = this.#sources.get(resource);
      return (
        !source ||
        attribute === undefined ||
        !source.isSet(attribute) ||
        (driver !== undefined && driver === source.driver)
      );
    });
  }

  propertyDependencies(request: Dependent): Map<string, string[]> {
    if (request.hidesOrigins) return new Map();
    const urnsBehind = (value: Value): string[] =>
      urnsOf(new Set(this.reads(request, deepMarks(value)?.origin).map(({ resource }) => resource)));
    return new Map(Array.from(request.inputs, ([name, value]) => [name, urnsBehind(value)]));
  }
}

function driverOf({ isDriven, provider, packageRef }: Dependent): string | undefined {
  return isDriven ? (provider ?? packageRef) : undefined;
}
