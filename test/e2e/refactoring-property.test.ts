import fc from "fast-check";
import { expect, test } from "vitest";
import { createProject, type Project } from "../support/project.ts";
import { Refactorer } from "../support/refactorings.ts";

const ROUNDS = 6;
const CHANGES_PER_ROUND = 12;

/** Each object's ID with its input, which the model makes unique to its block. */
function objectsIn(project: Project) {
  const stashes = project.resources().filter(({ type }) => type === "pulumi:index:Stash");
  return new Map(stashes.map(({ id, inputs }) => [id, inputs.input.value]));
}

test("no refactoring with its moved blocks creates or deletes a resource", async () => {
  const applied = new Set<string>();
  const holds = async (choices: Iterator<number>) => {
    const program = new Refactorer(choices);
    const project = await createProject(program.files());
    await project.up();
    const objects = objectsIn(project);
    for (let round = 0; round < ROUNDS; round++) {
      program.settle();
      for (let change = 0; change < CHANGES_PER_ROUND; change++) program.refactor();
      project.write({ modules: null, ...program.files() });
      const { steps } = await project.up();
      const changed = steps.filter(({ type, op }) => type === "pulumi:index:Stash" && op !== "same");
      expect(
        changed.map(({ op, name }) => `${op} ${name}`),
        JSON.stringify(program.files(), null, 1),
      ).toEqual([]);
      expect(objectsIn(project)).toEqual(objects);
    }
    for (const kind of program.applied) applied.add(kind);
  };
  const choices = fc.noBias(fc.infiniteStream(fc.nat()));
  await fc.assert(fc.asyncProperty(choices, holds), { seed: 20261220, numRuns: 4, endOnFailure: true });
  expect([...applied].sort()).toEqual(["moveIn", "moveOut", "rekey", "rename", "renameDirectory", "wrap"]);
});
