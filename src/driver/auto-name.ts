// Making up a `name` that a resource needs and the program leaves out, as Pulumi's providers do.

import { createHash, randomUUID } from "node:crypto";
import type { CheckRequest } from "../../proto/generated/provider.ts";
import { identityOf } from "../engine/decode.ts";
import { isDriverForm, noteIn } from "../engine/driver/properties.ts";
import type { Properties } from "../engine/monitor.ts";
import { hasRequiredName } from "../schema/terraform-package.ts";
import type { Schema } from "../terraform/schema.ts";
import { stringValue } from "../values/build.ts";
import type { Value } from "../values/value.ts";

const RANDOM_DIGITS = 7;

/** The name for a resource whose configuration has none. Undefined when it is to have none. */
export function madeUpName(
  { urn, randomSeed, autonaming }: CheckRequest,
  schema: Schema,
  olds: Properties,
): Value | undefined {
  const { name } = identityOf(urn);
  const old = olds.get("name");
  // Other hosts made up an optional name too. It stays until the resource is replaced.
  const wasMadeUp = isDriverForm(olds) ? noteIn(olds, "madeUpName") !== undefined : looksMadeUp(old, name);
  if (old?.kind === "string" && (wasMadeUp || hasRequiredName(schema))) return old;
  if (!hasRequiredName(schema) || autonaming?.mode === "DISABLE") return undefined;
  const suffix = createHash("sha256")
    .update(randomSeed.length > 0 ? randomSeed : randomUUID())
    .digest("hex")
    .slice(0, RANDOM_DIGITS);
  return stringValue(autonaming?.proposedName || `${name}-${suffix}`);
}

function looksMadeUp(value: Value | undefined, logicalName: string): boolean {
  return value?.kind === "string" && value.value.replace(/-[\da-f]{7}$/, "-") === `${logicalName}-`;
}
