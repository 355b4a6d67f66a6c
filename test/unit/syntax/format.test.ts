import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatFile } from "../../../src/syntax/format.ts";
import { CASES, caseSources, digest, scramble } from "../../support/case-sources.mjs";

const recording = (name) => JSON.parse(readFileSync(join(CASES, "format", name), "utf8"));
const AWKWARD = recording("awkward.json");

/** Null for a syntax error, as in the recordings. */
function format(text) {
  const formatted = formatFile({ name: "main.tf", text });
  return formatted.diagnostics.length > 0 ? null : formatted.text;
}

test.each(AWKWARD)("$name: the same bytes as terraform fmt", ({ text, formatted }) => {
  expect(format(text)).toBe(formatted);
});

test("every file of the cases, also scrambled, comes out as from terraform fmt and then stays so", () => {
  const digests = recording("digests.json");
  for (const { name, text } of [...caseSources(), ...AWKWARD]) {
    for (const source of [text, scramble(text)]) {
      const formatted = format(source);
      expect(digests[digest(source)], `${name} is not recorded: run node tools/record-format.mjs`).toBeDefined();
      expect(formatted === null ? null : digest(formatted), `${name}\n${formatted}`).toBe(digests[digest(source)]);
      if (formatted !== null) expect(format(formatted), name).toBe(formatted);
    }
  }
});

test.each([
  ['a  "5%"  "$${b}" {}\n', 'a "5%" "$${b}" {}\n'],
  ["a=b[true]\n", "a = b[true]\n"],
  ['a="${(b)\n+(c)}"\n', 'a = "${(b)\n+ (c)}"\n'],
])("%j, which terraform fmt damages, keeps its meaning", (text, formatted) => {
  expect(format(text)).toBe(formatted);
});
