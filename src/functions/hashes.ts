import { type BinaryToTextEncoding, createHash, randomBytes } from "node:crypto";
import { stringValue, unknownValue } from "../values/build.ts";
import { STRING } from "../values/type.ts";
import { decodeBase64, decodedText } from "./codecs/base64.ts";
import { decryptRsa } from "./codecs/rsa.ts";
import { define, type Functions, machineInteger, numberParameter, stringParameter, textFunction } from "./define.ts";
import { readChunks } from "./files/read.ts";
import { pathFunction } from "./files.ts";
import { FunctionError, QuotingError } from "./function.ts";

const BCRYPT = { defaultCost: 10, lowestCost: 4, highestCost: 31, longestInput: 72 };

export const hashFunctions: Functions = {
  ...digestFunctions("md5", "MD5", "hex"),
  ...digestFunctions("sha1", "SHA-1", "hex"),
  ...digestFunctions("sha256", "SHA-256", "hex"),
  ...digestFunctions("sha512", "SHA-512", "hex"),
  ...digestFunctions("sha256", "SHA-256", "base64"),
  ...digestFunctions("sha512", "SHA-512", "base64"),

  bcrypt: define({
    description:
      "A salted bcrypt hash, at a cost of 10 unless given. It differs on each call, and is unknown in a preview.",
    parameters: [stringParameter("str")],
    variadic: numberParameter("cost"),
    returns: STRING,
    body([password, givenCost, ...extra], { preview }) {
      if (extra.length > 0) throw new FunctionError("It takes one or two arguments.", 2);
      const cost = givenCost === undefined ? BCRYPT.defaultCost : machineInteger(givenCost, 1);
      if (cost > BCRYPT.highestCost) throw new FunctionError(`The cost must be at most ${BCRYPT.highestCost}.`, 1);
      if (Buffer.byteLength(password.value) > BCRYPT.longestInput) {
        throw new FunctionError(`bcrypt can hash at most ${BCRYPT.longestInput} bytes.`, 0);
      }
      return preview ? unknownValue(STRING) : stringValue(bcrypt(password.value, cost));
    },
  }),

  rsadecrypt: textFunction(
    "Decrypts Base64 ciphertext with PKCS #1 v1.5 padding, by an RSA private key in PEM or OpenSSH form.",
    ["ciphertext", "privatekey"],
    (ciphertext, key) => decodedText(decryptRsa(decodeBase64(ciphertext), key)),
  ),

  uuid: define({
    description: "A random UUID. It differs on each call, and is unknown in a preview.",
    parameters: [],
    returns: STRING,
    body: (_, { preview }) => (preview ? unknownValue(STRING) : stringValue(uuidText(randomBytes(16)))),
  }),

  uuidv5: textFunction(
    "The UUID of a name in a namespace: `dns`, `url`, `oid`, `x500` or another UUID.",
    ["namespace", "name"],
    (namespace, name) => {
      const bytes = createHash("sha1").update(namespaceBytes(namespace)).update(name).digest();
      bytes[6] = (bytes.readUInt8(6) & 0x0f) | 0x50;
      bytes[8] = (bytes.readUInt8(8) & 0x3f) | 0x80;
      return uuidText(bytes);
    },
  ),
};

/** The function for a string, and the one for a file. */
function digestFunctions(algorithm: string, title: string, encoding: BinaryToTextEncoding): Functions {
  const [name, form] = encoding === "hex" ? [algorithm, "in hexadecimal"] : [`base64${algorithm}`, "as Base64"];
  return {
    [name]: textFunction(`The ${title} hash of a string, ${form}.`, ["str"], (text) =>
      createHash(algorithm).update(text).digest(encoding),
    ),
    [`file${name}`]: pathFunction(`The ${title} hash of a file, ${form}.`, (path, context) => {
      const hash = createHash(algorithm);
      for (const chunk of readChunks(path, context)) hash.update(chunk);
      return hash.digest(encoding);
    }),
  };
}

function bcrypt(password: string, cost: number): string {
  const library = require("bcryptjs") as typeof import("bcryptjs");
  const salt = library.genSaltSync(cost < BCRYPT.lowestCost ? BCRYPT.defaultCost : cost);
  return library.hashSync(password, salt.replace("$2b$", "$2a$"));
}

const NAMESPACES: ReadonlyMap<string, string> = new Map([
  ["dns", "6ba7b810-9dad-11d1-80b4-00c04fd430c8"],
  ["url", "6ba7b811-9dad-11d1-80b4-00c04fd430c8"],
  ["oid", "6ba7b812-9dad-11d1-80b4-00c04fd430c8"],
  ["x500", "6ba7b814-9dad-11d1-80b4-00c04fd430c8"],
]);

const UUID = String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`;
const UUID_SPELLINGS = new RegExp(String.raw`^(?:(?:urn:uuid:)?(${UUID})|.(${UUID}).|([\da-f]{32}))$`, "i");

function namespaceBytes(namespace: string): Buffer {
  const digits = UUID_SPELLINGS.exec(NAMESPACES.get(namespace) ?? namespace)?.slice(1);
  if (digits !== undefined) return Buffer.from(digits.join("").replaceAll("-", ""), "hex");
  throw new QuotingError(namespace, (quoted) => `${quoted} is not dns, url, oid, x500 or a UUID.`, 0);
}

function uuidText(bytes: Buffer): string {
  return bytes.toString("hex", 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
