import { capsuleValue } from "../values/build.ts";
import type { CapsuleType } from "../values/type.ts";
import type { CapsuleContent, CapsuleValue } from "../values/value.ts";

/** The SHA-256 of no bytes, which is the only hash under which the engine takes an empty text for a text. */
const EMPTY_HASH = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

/**
 * An asset or archive that never differs from an earlier one. The engine and providers compare these by hash alone,
 * and the engine does not read one that comes with its hash.
 */
export function unchangingCapsule(type: CapsuleType, content: CapsuleContent): CapsuleValue {
  const hashed = { ...content, hash: EMPTY_HASH };
  return capsuleValue(type, hashed);
}

export function fixedHashOf(content: CapsuleContent): string | undefined {
  return "hash" in content ? EMPTY_HASH : undefined;
}
