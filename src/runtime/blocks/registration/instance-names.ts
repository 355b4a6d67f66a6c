// Which name each instance has in state, where that is not the one that its key gives. It is kept in the outputs of a
// component, one for each block. This is a stored format, which docs/stored-formats.md describes.

import { urnTail } from "../../../engine/decode.ts";
import { attributesOf, refuseNewerFormat } from "../../../engine/driver/properties.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { nullValue, numberValue, objectValue, stringValue } from "../../../values/build.ts";
import type { Value } from "../../../values/value.ts";
import { parseUrn, withName } from "../../core/urn.ts";

export const RECORD_TYPE = "hcl:index:InstanceNames";
const FORMAT = 1;

/** From the URN that an instance's address gives to the URN that it has. */
export type Renumbering = ReadonlyMap<string, string>;

/** What all the records among these resources say. */
export function renumberingIn(
  resources: Iterable<{ readonly urn: string; readonly outputs: Properties }>,
): Renumbering {
  const found = new Map<string, string>();
  for (const resource of resources) {
    const { root, types } = parseUrn(resource.urn);
    if (types.at(-1) !== RECORD_TYPE) continue;
    const { outputs } = resource;
    refuseNewerFormat(outputs.get("format"), FORMAT);
    for (const [tail, name] of attributesOf(outputs.get("names") ?? nullValue())) {
      const urn = `${root}::${tail}`;
      if (name.kind === "string") found.set(urn, withName(urn, name.value));
    }
  }
  return found;
}

export function recordOutputs(renumbering: Renumbering): Properties {
  const names = Array.from(renumbering, ([urn, actual]): [string, Value] => [
    urnTail(urn),
    stringValue(parseUrn(actual).name),
  ]);
  return new Map<string, Value>([
    ["format", numberValue(FORMAT)],
    ["names", objectValue(names)],
  ]);
}
