import { expect, test } from "vitest";
import { evaluated, tryEvaluating } from "../../support/evaluation.ts";
import { run } from "./run-helper.ts";

test.each([
  [
    "main.tf",
    'language {\n edition = tofu2024\n experiments = []\n compatible_with {\n opentofu = ">= 9"\n other = 1\n }\n}',
    [],
  ],
  ["main.tf", "language {}\nlanguage {\n compatible_with {}\n compatible_with {}\n}", []],
  ["main.tf.json", '{"language": {"edition": "tofu2024", "compatible_with": {"opentofu": ">= 1.12"}}}', []],
  ["main.tf", "language { edition = tofu2099 }", ["Unsupported language edition"]],
  ["main.tf", "language { experiments = [x] }", ["Unsupported argument"]],
  ["main.tf", "language { other = 1 }", ["Unsupported argument"]],
  ["override.tf", "language {}", ["Unsupported override"]],
])("OpenTofu's language block in %s: %s", async (name, text, summaries) => {
  expect((await run({ [name]: text })).diagnostics.map(({ summary }) => summary)).toEqual(summaries);
});

test("yamldecode merges a list of mappings as OpenTofu does, where the last wins", () => {
  const decoding = (text: string) => `jsonencode(yamldecode(${JSON.stringify(text)}).m)`;
  const merged = "a: &a {x: 1, w: 1}\nl: &l [*a, {w: 2, z: 2}]\nm:\n  x: 0\n  <<: *l\n  <<: []\n  z: 3";
  expect(evaluated(decoding(merged))).toMatchObject({ value: '{"w":2,"x":1,"z":3}' });
  for (const item of ["1", "null", "[{}]"])
    expect(tryEvaluating(decoding(`m: {<<: [{}, ${item}]}`)).diagnostics[0]?.detail).toContain("a list of mappings");
});

test("a timeout may be sensitive, and no message then quotes it", async () => {
  const waiting = (text: string) =>
    run(`resource "terraform_data" "a" {\n timeouts { create = sensitive("${text}") }\n}`);
  expect((await waiting("7m")).monitor.registration("a").customTimeouts?.create).toBe("7m");
  expect((await waiting("s3cret")).diagnostics).toMatchObject([{ detail: "The sensitive value is not a duration." }]);
});
