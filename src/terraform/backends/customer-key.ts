import { createHash } from "node:crypto";
import type { Settings } from "./settings.ts";

const KEY_BYTES = 32;

/** The AES key with which a cloud has encrypted the state, and its SHA-256. Both are in base64. */
export function customerKey(settings: Settings, name: string, written: string): { key: string; digest: string } {
  const bytes = Buffer.from(written, "base64");
  if (bytes.length !== KEY_BYTES) throw settings.invalid(name, `${KEY_BYTES} bytes in base64`);
  return { key: bytes.toString("base64"), digest: createHash("sha256").update(bytes).digest("base64") };
}
