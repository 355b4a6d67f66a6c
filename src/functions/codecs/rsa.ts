import { constants, createPrivateKey, type KeyObject, privateDecrypt } from "node:crypto";
import { FunctionError } from "../function.ts";

const OPENSSH_KEY = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]+)-----END/;
const SHORTEST_PADDING = 8;

/**
 * Decrypts with PKCS #1 v1.5 padding.
 * Node refuses to remove that, as a server would leak its timing, but here nobody else sends ciphertext.
 */
export function decryptRsa(ciphertext: Buffer, keyText: string): Buffer {
  const key = attempt(() => readKey(keyText));
  if (key?.asymmetricKeyType !== "rsa") {
    throw new FunctionError("This must be an RSA private key in PEM or OpenSSH form, without a passphrase.", 1);
  }
  const block = attempt(() => privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, ciphertext));
  const paddingEnd = block?.indexOf(0, 2) ?? -1;
  if (block?.readUInt16BE(0) !== 2 || paddingEnd < 2 + SHORTEST_PADDING) {
    throw new FunctionError("The ciphertext was not made for this key.", 0);
  }
  return block.subarray(paddingEnd + 1);
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function readKey(text: string): KeyObject | undefined {
  const openSsh = OPENSSH_KEY.exec(text)?.[1];
  return openSsh === undefined ? createPrivateKey(text) : readOpenSshKey(Buffer.from(openSsh, "base64"));
}

/** The layout is in OpenSSH's PROTOCOL.key. */
function readOpenSshKey(data: Buffer): KeyObject | undefined {
  let at = "openssh-key-v1\0".length;
  const field = (): Buffer => {
    const start = at + 4;
    at = start + data.readUInt32BE(at);
    return data.subarray(start, at);
  };
  const [cipher] = [field(), field(), field()];
  at += 4; // The number of keys.
  field(); // The public key.
  at += 12; // The private part's length, and two check numbers.
  if (cipher.toString() !== "none" || field().toString() !== "ssh-rsa") return undefined;
  const integer = (): bigint => BigInt(`0x${field().toString("hex")}`);
  const [n, e, d, qi, p, q] = [integer(), integer(), integer(), integer(), integer(), integer()];
  const parts = Object.entries({ n, e, d, p, q, qi, dp: d % (p - 1n), dq: d % (q - 1n) });
  const encoded = parts.map(([name, number]) => [name, base64Url(number)]);
  return createPrivateKey({ format: "jwk", key: { kty: "RSA", ...Object.fromEntries(encoded) } });
}

function base64Url(number: bigint): string {
  const hex = number.toString(16);
  return Buffer.from(hex.length % 2 === 0 ? hex : `0${hex}`, "hex").toString("base64url");
}
