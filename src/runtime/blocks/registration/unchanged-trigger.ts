import { asStored } from "../../../engine/stored-state.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import { areIdentical } from "../../../values/paths.ts";
import type { Value } from "../../../values/value.ts";

/**
 * The trigger for a resource that is not to be replaced. The engine replaces for any that is unknown or differs from
 * the stored one, so the stored one is repeated.
 */
export function unchangedTrigger(wanted: Value | undefined, stored: Value): Value | undefined {
  if (!wanted) return undefined;
  if (stored.kind === "null") return isWhollyKnown(wanted) ? wanted : undefined;
  // An asset cannot be repeated.
  if (!isWhollyKnown(stored) || areIdentical(asStored(wanted), stored)) return wanted;
  return stored;
}
