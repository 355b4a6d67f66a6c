import { config, createMessage, enums, type Key, readKeys, readSignature, type SignaturePacket } from "openpgp";

export interface Signer {
  readonly keyId: string;
  readonly hasExpired: boolean;
}

/** Registries hold keys that are older than the library's defaults allow, and Terraform takes them. */
const SETTINGS = {
  ...config,
  minRSABits: 1024,
  allowMissingKeyFlags: true,
  rejectPublicKeyAlgorithms: new Set<enums.publicKey>(),
  rejectMessageHashAlgorithms: new Set([enums.hash.md5, enums.hash.ripemd]),
};

/** The library takes null to mean that no time is to be checked, though its types do not say so. */
const ANY_TIME = null as unknown as Date;

/** Which of the keys has made the detached signature of the document. Undefined if none has, or it is revoked. */
export async function findSigner(
  document: Uint8Array,
  binarySignature: Uint8Array,
  armoredKeys: readonly string[],
): Promise<Signer | undefined> {
  const signature = await readSignature({ binarySignature, config: SETTINGS }).catch(() => undefined);
  const rings = await Promise.all(
    armoredKeys.map((text) => readKeys({ armoredKeys: text, config: SETTINGS }).catch((): Key[] => [])),
  );
  for (const key of rings.flat()) {
    for (const packet of signature?.packets ?? []) {
      const signer = await verify(document, packet, key).catch(() => undefined);
      if (signer) return signer;
    }
  }
  return undefined;
}

/** Expiry is only reported: authors extend their keys, while the registry keeps the copy that it was given. */
async function verify(document: Uint8Array, packet: SignaturePacket, key: Key): Promise<Signer | undefined> {
  const { issuerKeyID, signatureType } = packet;
  if (signatureType !== enums.signature.binary && signatureType !== enums.signature.text) return undefined;
  const { keyPacket } = await key.getSigningKey(issuerKeyID, ANY_TIME, undefined, SETTINGS);
  const [content = {}] = (await createMessage({ binary: document })).packets;
  await packet.verify(keyPacket, signatureType, content, ANY_TIME, true, SETTINGS);
  const hasExpired = await key.getSigningKey(issuerKeyID, new Date(), undefined, SETTINGS).then(
    () => false,
    () => true,
  );
  return { keyId: key.getKeyID().toHex().toUpperCase(), hasExpired };
}
