// Checked against google-protobuf's own Struct.
import fc from "fast-check";
import { Struct } from "google-protobuf/google/protobuf/struct_pb.js";
import { describe, expect, test } from "vitest";
import { decodeProperties, identityOf } from "../../../src/engine/decode.ts";
import { type Encoding, encodeProperties, encodeValue } from "../../../src/engine/encode.ts";
import { SIGNATURE_KEY as KEY, Signature, UNKNOWN } from "../../../src/engine/signatures.ts";
import { resourceReference } from "../../../src/schema/reference.ts";
import * as build from "../../../src/values/build.ts";
import { MAX_VALUE_DEPTH } from "../../../src/values/limits.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { comingFrom, EPHEMERAL, resourcesIn, SENSITIVE } from "../../../src/values/marks.ts";
import { STRING } from "../../../src/values/type.ts";
import type { Value } from "../../../src/values/value.ts";

const { stringValue, numberValue, tupleValue, objectValue, unknownValue } = build;
const URN = "urn:pulumi:dev::p::a:index:Outer$b:index:Inner::x::y";

const encoded = (value: Value, encoding?: Encoding) => encodeProperties(new Map([["v", value]]), encoding);
const sent = (value: Value, encoding?: Encoding) => Struct.deserializeBinary(encoded(value, encoding)).toJavaScript().v;
const received = (v) => decodeProperties(Struct.fromJavaScript({ v }).serializeBinary()).get("v") as Value;
const roundTrip = (value: Value) => decodeProperties(encoded(value)).get("v") as Value;
const secret = (value) => ({ [KEY]: Signature.secret, value });

test("JSON comes back as it went", () => {
  const normal = (json) => JSON.parse(JSON.stringify(json).normalize());
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: "grapheme" }), (json) => {
      fc.pre(!JSON.stringify(json).includes("__proto__"));
      expect(sent(received(normal(json)))).toEqual(normal(json));
    }),
    { seed: 2 },
  );
});

test.each([
  ["a secret", secret({ a: [1, null] })],
  ["a secret unknown", secret(UNKNOWN)],
  ["a secret within a list", ["plain", secret("hidden")]],
  ["the extremes of a double", [Number.MAX_VALUE, 5e-324, -0.1]],
  ["a text asset", { [KEY]: Signature.asset, text: "hello" }],
  ["an empty asset", { [KEY]: Signature.asset, text: "" }],
  ["a remote archive", { [KEY]: Signature.archive, uri: "https://example.com/a.zip" }],
  ["an archive of assets", { [KEY]: Signature.archive, assets: { a: { [KEY]: Signature.asset, path: "../a" } } }],
  ["a reference to a component", { [KEY]: Signature.resource, urn: URN }],
  ["a reference with an unknown id", { [KEY]: Signature.resource, urn: URN, id: "", packageVersion: "1.0.0" }],
  // An "e", a combining acute accent, and bytes that are not UTF-8.
  ["a byte string", { [KEY]: Signature.bytes, value: Buffer.from("0065cc8180feff", "hex").toString("base64") }],
])("%s comes back as it went", (_, wire) => {
  expect(sent(received(wire))).toEqual(wire);
});

describe("going out", () => {
  test("sets and maps are arrays and objects, and an ephemeral value is a secret", () => {
    const set = build.setValue(STRING, [stringValue("b"), stringValue("a")]);
    expect(sent(set)).toEqual(["a", "b"]);
    expect(sent(build.mapValue(STRING, [["k", withMarks(stringValue("x"), EPHEMERAL)]]))).toEqual({ k: secret("x") });
  });

  test("a secret within a secret is wrapped once", () => {
    const inner = withMarks(stringValue("x"), SENSITIVE);
    expect(sent(tupleValue([inner, withMarks(tupleValue([inner]), SENSITIVE)]))).toEqual([secret("x"), secret(["x"])]);
  });

  test("origins become output values only when asked, and never around a reference", () => {
    const from = comingFrom(identityOf(URN));
    const items = [stringValue("a"), withMarks(unknownValue(), SENSITIVE), resourceReference(identityOf(URN))];
    const value = tupleValue(items.map((item) => withMarks(item, from)));
    const reference = { [KEY]: Signature.resource, urn: URN };
    expect(sent(value)).toEqual(["a", secret(UNKNOWN), reference]);
    const output = { [KEY]: Signature.output, dependencies: [URN] };
    expect(sent(value, "outputValues")).toEqual([{ ...output, value: "a" }, { ...output, secret: true }, reference]);
  });

  test.each([
    ["the signature key", objectValue([[KEY, stringValue(Signature.secret)]]), "which Pulumi reserves. Rename the key"],
    ["the text that stands for an unknown", stringValue(UNKNOWN), "reserves for unknown values"],
    ["an infinite number", numberValue(Number.POSITIVE_INFINITY), "too large"],
  ])("%s is refused, naming only the property", (_, value, reason) => {
    const attempt = () => encoded(withMarks(objectValue([["hidden-key", value]]), SENSITIVE));
    expect(attempt).toThrow(reason);
    expect(attempt).toThrow(/^The value of "v" (?!.*hidden-key)/);
  });
});

test("a record alters what it cannot send", () => {
  const value = objectValue([[KEY, tupleValue([stringValue(UNKNOWN), numberValue(Number.NEGATIVE_INFINITY)])]]);
  expect(sent(value, "record")).toEqual({ [`${KEY}_`]: [`${UNKNOWN}_`, "-Infinity"] });
});

describe("coming in", () => {
  test("the unknown of any type is unknown", () => {
    expect(received("3eeb2bf0-c639-47a8-9e75-3b44932eb421").kind).toBe("unknown");
  });

  test("an output value's dependencies are its origins", () => {
    const { kind, marks } = received({ [KEY]: Signature.output, secret: true, dependencies: [URN] });
    expect([kind, marks?.sensitive]).toEqual(["unknown", true]);
    expect([...resourcesIn(marks?.origin)]).toEqual([{ urn: URN, type: "b:index:Inner", name: "x::y" }]);
  });

  test("a signature from a newer engine is an error, not an ordinary object", () => {
    expect(() => received({ [KEY]: "new" })).toThrow("does not know");
  });
});

test("names that are special to JavaScript are ordinary keys", () => {
  const keys = ["", "\0", "__proto__", "__type", "constructor", "toString"];
  const back = roundTrip(objectValue(keys.map((key) => [key, stringValue(key)])));
  expect([...back.entries].map(([key, { value }]) => [key, value])).toEqual(keys.map((key) => [key, key]));
});

test("nesting goes to the limit and back, and past it is an error", () => {
  let value: Value = stringValue("core");
  for (let depth = 1; depth < MAX_VALUE_DEPTH; depth++) value = objectValue([["k", value]]);
  expect(Buffer.compare(encoded(roundTrip(value)), encoded(value))).toBe(0);
  const tooDeep = JSON.parse("[".repeat(MAX_VALUE_DEPTH + 1) + "]".repeat(MAX_VALUE_DEPTH + 1));
  expect(() => received(tooDeep)).toThrow("The engine's answer is too big");
});

test("a value that is too large for a message is refused before it is written", () => {
  const wide = (member: Value, count: number) => build.tupleValue(Array(count).fill(member));
  const shared = wide(wide(wide(build.stringValue("a"), 1000), 1000), 200);
  expect(() => encodeValue("big", shared)).toThrow(`The value of "big" goes over Pulumi's limit of 400 MiB`);
});
