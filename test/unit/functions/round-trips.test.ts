import { constants, createPublicKey, generateKeyPairSync, publicEncrypt } from "node:crypto";
import { gunzipSync } from "node:zlib";
import { compareSync } from "bcryptjs";
import fc from "fast-check";
import ssh2 from "ssh2";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { gzip } from "../../../src/functions/codecs/gzip/gzip.ts";
import { boolValue, nullValue, numberValue, objectValue, stringValue, tupleValue } from "../../../src/values/build.ts";
import { parseNumber } from "../../../src/values/number-text.ts";
import { showValue } from "../../../src/values/show.ts";
import type { Value } from "../../../src/values/value.ts";
import { evaluated } from "../../support/evaluation.ts";
import { outcome } from "./helpers.ts";

const SETTINGS = { seed: 4_202_612, numRuns: 150 };

const AWKWARD = [..." \n\n\t\r\"'\\#:-,{[%$é😀<\u2028\u0000", "  ", "${", "%{", "word", "a longer stretch of text"];
const texts = fc
  .oneof(fc.string({ unit: "grapheme" }), fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 30, size: "max" }))
  .map(stringValue);
const numbers = fc
  .tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.integer({ min: -40, max: 10 }))
  .map(([digits, power]) => numberValue(parseNumber(`${digits}e${power}`) ?? 0));
const keys = fc.oneof(
  texts.map(({ value }) => value),
  fc.constantFrom("__proto__", "for", "null", "10", "9"),
);
const { values } = fc.letrec<{ values: Value }>((tie) => ({
  values: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(texts, numbers, fc.boolean().map(boolValue), fc.constant(nullValue())),
    fc.array(tie("values"), { maxLength: 4 }).map(tupleValue),
    fc.array(fc.tuple(keys, tie("values")), { maxLength: 4 }).map((entries) => objectValue(entries)),
  ),
}));

function text(expression: string, symbols: Record<string, Value>) {
  const value = evaluated(expression, symbols);
  if (value.kind !== "string") throw new Error(`${expression} is not a string`);
  return value.value;
}

test.each<[string, fc.Arbitrary<Value>]>([
  ["jsondecode(jsonencode(x))", values],
  ["yamldecode(yamlencode(x))", values],
  ["provider::terraform::decode_tfvars(provider::terraform::encode_tfvars({ v = x })).v", values],
  ["base64decode(base64encode(x))", texts],
  ["base64gunzip(base64gzip(x))", texts],
  ["urldecode(urlencode(x))", texts],
  ['textdecodebase64(textencodebase64(x, "UTF-16"), "UTF-16")', texts.filter(({ value }) => !value.includes("\ufffd"))],
  ['join(" ", split(" ", x))', texts],
  ["tonumber(tostring(x))", numbers],
  ['parseint(format("%x", x), 16)', fc.bigInt().map((integer) => numberValue(parseNumber(`${integer}`) ?? 0))],
  ["zipmap(keys(x), values(x))", values.filter(({ kind }) => kind === "object")],
  ["{ for entry in entries(x) : entry.key => entry.value }", values.filter(({ kind }) => kind === "object")],
  ["deepmerge(x, null, x)", values.filter(({ kind }) => kind === "object")],
  [
    'csvdecode("a,b\\n\\"${replace(x, "\\"", "\\"\\"")}\\",")[0].a',
    texts.filter(({ value }) => !value.includes("\r\n")),
  ],
  [
    'timeadd(timeadd(x, "87600h1.5s"), "-87600h1s")',
    fc
      .date({ min: new Date("0001-01-01"), max: new Date("9000-01-01"), noInvalidDate: true })
      .map((date) => stringValue(date.toISOString().replace(/\.\d+Z/, "-03:30"))),
  ],
])("%s is x", (expression, arbitrary) => {
  const holds = (x: Value) => void expect(showValue(evaluated(expression, { x }))).toBe(showValue(x));
  fc.assert(fc.property(arbitrary, holds), SETTINGS);
});

test("an independent YAML reader sees in yamlencode what JSON.parse sees in jsonencode", () => {
  // YAML 1.2 no longer takes U+2028 for a line break.
  const common = values.filter((x) => !text("jsonencode(x)", { x }).includes("\\u2028"));
  const agree = (x: Value) =>
    void expect(parseYaml(text("yamlencode(x)", { x }))).toEqual(JSON.parse(text("jsonencode(x)", { x })));
  fc.assert(fc.property(common, agree), SETTINGS);
});

test("zlib reads back long inputs, from the incompressible to the monotonous", () => {
  const pieces = fc.array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 3000, size: "max" }), fc.nat(40_000)));
  const readsBack = (parts: [Uint8Array, number][]) => {
    const input = Buffer.concat(parts.map(([bytes, length]) => Buffer.alloc(length, bytes)));
    return gunzipSync(gzip(input)).equals(input);
  };
  fc.assert(fc.property(pieces, readsBack), { ...SETTINGS, numRuns: 12 });
});

test("rsadecrypt reads each form of key", () => {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
  const openSsh = ssh2.utils.generateKeyPairSync("rsa", { bits: 1024 }).private;
  const pem = (type: "pkcs1" | "pkcs8") => privateKey.export({ type, format: "pem" }).toString();
  const decrypt = (key: string, recipient: string) => {
    const options = { key: createPublicKey(recipient), padding: constants.RSA_PKCS1_PADDING };
    const ciphertext = publicEncrypt(options, Buffer.from("pass é")).toString("base64");
    return outcome(`rsadecrypt("${ciphertext}", key)`, { key: stringValue(key) });
  };
  expect(decrypt(pem("pkcs1"), pem("pkcs1"))).toBe('"pass é"');
  expect(decrypt(pem("pkcs8"), pem("pkcs1"))).toBe('"pass é"');
  expect(decrypt(openSsh, ssh2.utils.parseKey(openSsh).getPublicPEM())).toBe('"pass é"');
  expect(decrypt(openSsh, pem("pkcs1"))).toContain("not made for this key");
});

test("bcrypt's hash verifies", () => {
  expect(compareSync("é", text('bcrypt("é", 4)', {}))).toBe(true);
});
