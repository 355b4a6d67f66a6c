import fc from "fast-check";
import { expect, test } from "vitest";
import {
  capsuleValue,
  listValue,
  nullValue,
  objectValue,
  setValue,
  stringValue,
  TRUE,
  tupleValue,
  unknownValue,
} from "../../../src/values/build.ts";
import { isWhollyKnown } from "../../../src/values/inspect.ts";
import { deepUnmarked, hasMarks, isSensitive, withMarks, withoutMark } from "../../../src/values/marking.ts";
import { comingFrom, joinMarks, SENSITIVE } from "../../../src/values/marks.ts";
import { compareText } from "../../../src/values/text.ts";
import { ASSET, STRING } from "../../../src/values/type.ts";

const secret = withMarks(stringValue("a"), SENSITIVE);

test("text is ordered as its UTF-8 bytes are", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "\ud7ff", "\uff5e", "😀", "𐀀"), maxLength: 3 });
  const property = fc.property(text, text, (a, b) => {
    expect(Math.sign(compareText(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
  });
  fc.assert(property, { seed: 8 });
});

test("keys are normalised and sorted, and the later of two equal ones wins", () => {
  const { entries } = objectValue([
    ["é", nullValue()],
    ["__proto__", TRUE],
    ["e\u0301", TRUE],
  ]);
  expect([...entries]).toEqual([
    ["__proto__", TRUE],
    ["é", TRUE],
  ]);
});

test("a null or an unknown of no type takes that of its list", () => {
  expect(listValue(STRING, [nullValue(), unknownValue()]).items.map(({ type }) => type)).toEqual([STRING, STRING]);
});

test("a set takes over the marks of its members", () => {
  const set = setValue(STRING, [secret, stringValue("a")]);
  expect([set.marks, set.items]).toEqual([SENSITIVE, [stringValue("a")]]);
});

test("assets are the same member of a set when their content is", () => {
  const asset = (source: string) => capsuleValue(ASSET, { from: "text", source });
  expect(setValue(ASSET, [asset("a"), asset("b"), asset("a")]).items).toEqual([asset("a"), asset("b")]);
});

test("deep facts see through every level", () => {
  const nested = tupleValue([objectValue([["a", tupleValue([secret, unknownValue()])]])]);
  expect([isSensitive(nested), isWhollyKnown(nested), hasMarks(deepUnmarked(nested))]).toEqual([true, false, false]);
});

test("marking a collection shares its members and its type", () => {
  const tuple = tupleValue([TRUE]);
  const marked = withMarks(tuple, SENSITIVE);
  expect(marked.items).toBe(tuple.items);
  expect(marked.type).toBe(tuple.type);
  expect(tuple.marks).toBeUndefined();
});

test("taking sensitivity off keeps the origin", () => {
  const origin = comingFrom({ urn: "urn:r", name: "r", type: "test:index:Thing" });
  expect(withoutMark(withMarks(TRUE, joinMarks(origin, SENSITIVE)), "sensitive").marks).toEqual(origin);
  expect(withoutMark(secret, "sensitive").marks).toBeUndefined();
});
