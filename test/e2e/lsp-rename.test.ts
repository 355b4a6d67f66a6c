import fc from "fast-check";
import { expect, test } from "vitest";
import { startEditor } from "../support/editor.ts";
import { CASE_PROJECT, DIFFERENCES } from "../support/program-cases.ts";
import { createProject, type Json } from "../support/project.ts";
import { casesIn, decoded } from "../support/recorded-cases.ts";

const SEED = Number.parseInt(process.env.TEST_SEED ?? "lsp", 36);
const PROGRAMS = Number(process.env.TEST_ROUNDS ?? 4);

/** Those whose first step deploys a resource, and leaves nothing to do. An environment cannot be renamed in. */
const deployable = casesIn("programs").filter(({ name, steps: [{ command, env, files, expect }] }) => {
  const settles =
    command === "up" &&
    expect.changes?.create?.length > 0 &&
    Object.values(expect.next_changes ?? {}).flat().length === 0;
  return (
    settles && !/\b(timestamp|uuid|bcrypt)\(/.test(JSON.stringify(files)) && !expect.error && !env && !DIFFERENCES[name]
  );
});
const chosen = fc.sample(fc.shuffledSubarray(deployable, { minLength: deployable.length }), {
  seed: SEED,
  numRuns: 1,
})[0];

test.for(chosen.slice(0, PROGRAMS))(
  "with every name changed, $name previews with no changes",
  async ({ steps: [step] }) => {
    const project = await createProject(decoded(step.files), CASE_PROJECT);
    const config = Object.fromEntries(Object.entries(step.config ?? {}).map(([key, value]) => [`case:${key}`, value]));
    project.write({
      "Pulumi.default.yaml": `${project.read("Pulumi.default.yaml")}config: ${JSON.stringify(config)}\n`,
    });
    const [editor] = await Promise.all([startEditor(project.directory, project.env), project.up()]);

    const symbols = (): Promise<Json[]> => editor.connection.sendRequest("workspace/symbol", { query: "" });
    const count = (await symbols()).length;
    const refused: string[] = [];
    // Each in a random order, and some twice, which makes chains of moves.
    const order = fc.shuffledSubarray([...Array(count).keys(), 0, count - 1], { minLength: count + 2 });
    for (const [turn, position] of fc.sample(order, { seed: SEED, numRuns: 1 })[0].entries()) {
      const { location } = (await symbols())[position];
      const place = { textDocument: location, position: location.range.start };
      await editor.ask("rename", { ...place, newName: `renamed_${turn}` }).then(
        (edit) => editor.apply(edit),
        ({ message }) => refused.push(message),
      );
    }
    const names = (await symbols()).map(({ name }) => name);
    expect(refused.filter((reason) => !reason.includes("passed on together"))).toEqual([]);
    expect(
      names.filter((name) => !name.includes(".renamed_") && !(refused.length > 0 && name.startsWith("output."))),
    ).toEqual([]);

    const { steps, output } = await project.preview();
    // A module's component shows its variables by name, and stands for nothing real.
    const changes = steps.filter(({ op, type }) => op !== "same" && !(op === "update" && type === "hcl:index:Module"));
    expect(
      changes.map(({ op, name }) => `${op} ${name}`),
      output,
    ).toEqual([]);
  },
);
