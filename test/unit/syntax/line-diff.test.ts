import fc from "fast-check";
import { expect, test } from "vitest";
import { hunksBetween } from "../../../src/syntax/line-diff.ts";

test("the hunks turn one text into the other, however many edits that takes", () => {
  const text = fc.array(fc.nat(12).map(String), { maxLength: 500, size: "max" });
  const property = fc.property(text, text, (before, after) => {
    const result = [...before];
    for (const { oldStart, oldCount, newStart, newCount, lines } of hunksBetween(before, after)) {
      const without = (left: string) => lines.filter(({ sign }) => sign !== left).map(({ text }) => text);
      expect(before.slice(oldStart, oldStart + oldCount)).toEqual(without("+"));
      expect(result.splice(newStart, oldCount, ...without("-"))).toEqual(without("+"));
      expect(newCount).toBe(without("-").length);
    }
    expect(result).toEqual(after);
  });
  fc.assert(property, { numRuns: 30 });
});

test("many edits still show only the lines around them, and each line is read a few times", () => {
  let reads = 0;
  const counted = (lines: string[]) =>
    new Proxy(lines, {
      get(target, key) {
        reads++;
        return Reflect.get(target, key);
      },
    });
  const before = Array.from({ length: 20_000 }, (_, index) => `${index}`);
  const after = before.flatMap((line, index) => (index % 10 === 5 ? ["new", "lines"] : line));
  const hunks = hunksBetween(counted(before), counted(after));
  expect(hunks).toHaveLength(2000);
  expect(hunks[1]?.lines.map(({ sign, text }) => sign + text).join("")).toBe(" 12 13 14-15+new+lines 16 17 18");
  expect(reads).toBeLessThan(50 * before.length);
});
