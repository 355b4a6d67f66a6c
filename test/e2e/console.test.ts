import { expect, test } from "vitest";
import { agrees, EXPRESSION_CONTEXT, readExpressionCases } from "../support/expression-cases.ts";
import { createProject } from "../support/project.ts";

test("the built console follows main:, and gives every recorded answer", async () => {
  const project = await createProject({
    "Pulumi.yaml": "name: app\nruntime: hcl\nmain: infra\n",
    "infra/main.hcl": 'locals { name = "app" }\n',
  });
  const piped = await project.exec("pulumi-hcl", ["console"], { input: "upper(\nlocal.name)\n" });
  expect(piped.stdout).toBe('"APP"\n');

  const cases = [...readExpressionCases().values()].flat();
  const input = cases.map(({ expr }) => `${JSON.stringify(expr)}\n`).join("");
  const { stdout } = await project.exec("pulumi-hcl", ["console", "--json", EXPRESSION_CONTEXT], { input });
  const answers = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(answers).toHaveLength(cases.length);
  expect(cases.filter((recorded, at) => !agrees(answers[at], recorded)).map(({ id }) => id)).toEqual([]);
});
