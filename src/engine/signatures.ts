// The constants by which the engine tells special values from ordinary ones.

/** The key that marks an object as a special value, such as a secret. It holds one of `Signature`. */
export const SIGNATURE_KEY = "4dabf18193072939515e22adb298388d";

export const Signature = {
  secret: "1b47061264138c4ac30d75fd1eb44270",
  asset: "c44067f5952c0a294b673a41bacd8c17",
  archive: "0def7320c3a5731c473e5ecbe6d01bc7",
  resource: "5cf8f73096256a8f31e491e813e4eb8e",
  output: "d0e6a833031e9bbcd3f4e8bde6ca49a4",
  bytes: "803fd3297a5875dc03ca845dda5d2a98",
} as const;

/** Stands for an unknown of any type, and for the id in a reference to a provider that has none yet. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

const UNKNOWNS = new Set([
  UNKNOWN,
  "1c4a061d-8072-4f0a-a4cb-0ff528b18fe7", // bool
  "3eeb2bf0-c639-47a8-9e75-3b44932eb421", // number
  "6a19a0b0-7e62-4c92-b797-7f8e31da9cc2", // array
  "dd056dcd-154b-4c76-9bd3-c8f88648b5ff", // object
  "030794c1-ac77-496b-92df-f27374a8bd58", // asset
  "e48ece36-62e2-4504-bad9-02848725956a", // archive
]);

export function standsForUnknown(text: string): boolean {
  return text.length === UNKNOWN.length && UNKNOWNS.has(text);
}

/** The fields of `google.protobuf.Value`. A Struct's entries and a ListValue's items are both field 1. */
export const ValueField = { null: 1, number: 2, string: 3, bool: 4, struct: 5, list: 6 } as const;
