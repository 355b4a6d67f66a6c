import { placeOf } from "../../syntax/source.ts";
import type { Attribute } from "../../syntax/tree.ts";
import type { Content } from "../content.ts";
import type { Repetition } from "../model.ts";
import type { Place, Reader } from "../reader.ts";

/** The block's `count`, `for_each` or `lifecycle.enabled`, and the place that it makes of the rest of the block. */
export function readRepetition(
  content: Content,
  lifecycle: Content,
  outside: Place,
  reader: Reader,
): { repetition: Repetition | undefined; place: Place } {
  const candidates: [Repetition["kind"], Attribute | undefined][] = [
    ["count", content.attributes.get("count")],
    ["for_each", content.attributes.get("for_each")],
    ["enabled", lifecycle.attributes.get("enabled")],
  ];
  let repetition: Repetition | undefined;
  for (const [kind, attribute] of candidates) {
    if (!attribute) continue;
    const { expression } = reader.site(attribute.expression, outside);
    if (repetition) {
      reader.error(
        `Both ${repetition.kind} and ${kind}`,
        `This block already has ${repetition.kind}, on ${placeOf(repetition.expression.range)}.`,
        attribute.nameRange,
        "Keep only one of count, for_each and lifecycle.enabled.",
      );
    }
    repetition ??= { kind, expression };
  }
  const place = { count: content.attributes.has("count"), each: content.attributes.has("for_each"), ...outside };
  return { repetition, place };
}
