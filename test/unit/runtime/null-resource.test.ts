import { expect, test } from "vitest";
import { evaluated } from "../../support/evaluation.ts";
import { run } from "./run-helper.ts";

const OLD = "urn:pulumi:dev::test::null:index/resource:Resource::a";

test.each([
  ['{ a = "1" }', '{ a = "1" }', false],
  ["null", "null", false],
  ['{ a = "1" }', '{ a = "2" }', true],
  ['{ a = "1" }', 'tomap({ a = "1" })', true],
  ['{ a = "1" }', "null", true],
])(
  "a null_resource with triggers %s moves to triggers_replace %s (replaced: %s)",
  async (before, after, isReplaced) => {
    const state = evaluated(`{ "${OLD}" = { outputs = { triggers = ${before} } } }`);
    const { monitor, problems } = await run(
      `resource "terraform_data" "a" { triggers_replace = ${after} }
    moved {
      from = null_resource.a
      to   = terraform_data.a
    }`,
      { onReadStack: () => ({ outputs: new Map([["outputs", state]]) }) },
    );
    expect(problems).toEqual([]);
    const { aliases, replaceOnChanges = [] } = monitor.registration("a");
    expect(aliases).toContain(OLD);
    expect(replaceOnChanges).toEqual(isReplaced ? ["input"] : []);
  },
);
