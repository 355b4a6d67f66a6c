import { expect, test } from "vitest";
import { describeError } from "../../../src/host/describe-error.ts";
import { DiagnosticError, error } from "../../../src/syntax/diagnostic.ts";

function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (cause) {
    return cause;
  }
  throw new Error("Nothing was thrown.");
}

test("a user's mistake is not called a bug", () => {
  expect(describeError(new DiagnosticError(error("Bad name", "It is empty.")))).toBe("Bad name\n\nIt is empty.");
});

test("a bug is called one, with its message and stack", () => {
  expect(describeError(new Error("no node"))).toMatch(/internal error.*\nError: no node\n +at .*describe-error.test/s);
});

test.each([
  ["JSON.parse", () => JSON.parse("plum-7731")],
  ["BigInt", () => BigInt("\n    at plum-7731")],
  ["Node", () => Buffer.alloc("plum-7731" as never)],
])("the input that %s refused is left out, since it may be a secret", (_, action) => {
  expect(String(thrownBy(action))).toContain("plum-7731");
  expect(describeError(thrownBy(action))).not.toContain("plum-7731");
});
