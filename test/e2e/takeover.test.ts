// The driver takes over the stacks that the bridge made, with no descriptor and no bridge installed.
import { describe, expect, it } from "vitest";
import { writeFiles } from "../support/files.ts";
import type { Json, Project } from "../support/project.ts";
import { fixturesOf, openReleased, readTree } from "../support/released.ts";

const objectsOf = (project: Project) =>
  Object.fromEntries(
    Object.entries(readTree(project.directory)).filter(([name]) => /(^|\/)objects\/|(calls|log)\.txt$/.test(name)),
  );

const drivenResources = (project: Project) =>
  project.resources().filter(({ type }) => /^(shapes|time|echo|openstack):/.test(type));

describe.each(fixturesOf("release-1").filter((name) => name.startsWith("bridge-")))("%s", (name) => {
  it("is taken over with no change, refreshed and destroyed", async () => {
    const project = await openReleased(name, { bridge: false });
    const [objects, outputs] = [objectsOf(project), await project.outputs()];
    expect((await project.preview()).changes).toEqual({});
    expect((await project.up()).changes).toEqual({});
    expect(objectsOf(project)).toEqual(objects);
    expect(await project.outputs()).toEqual(outputs);

    const before = drivenResources(project).map(({ urn, id }) => `${urn} ${id}`);
    expect((await project.attempt("refresh")).ok).toBe(true);
    expect(
      drivenResources(project)
        .map(({ urn, id }) => `${urn} ${id}`)
        .sort(),
    ).toEqual(before.sort());
    for (const { urn, outputs } of drivenResources(project)) expect(outputs.__hcl, urn).toMatchObject({ format: 1 });

    await project.destroy();
    expect(project.resources()).toEqual([]);
    expect(Object.keys(objectsOf(project)).filter((file) => file.includes("objects/"))).toEqual([]);
  });
});

it("edits and deletes what is still stored in the bridge's form", async () => {
  const project = await openReleased("bridge-shapes", { bridge: false });
  await project.pulumi("config", "set", "generation", "3");
  expect((await project.up()).changes).toEqual({ update: ["updated", "updated"], replace: ["replaced"] });
  await project.preview("--expect-no-changes");
  await project.destroy();
  expect(Object.keys(objectsOf(project)).filter((file) => file.includes("objects/"))).toEqual([]);
});

it.each(["bridge-shapes", "bridge-time-echo"])(
  "takes over %s as an older bridge left it, with no delta",
  async (name) => {
    const project = await openReleased(name, { bridge: false });
    const state = JSON.parse(project.stateText());
    const withDelta = state.checkpoint.latest.resources.filter(
      ({ outputs }: Json) => outputs?.__pulumi_raw_state_delta,
    );
    expect(withDelta.length).toBeGreaterThan(3);
    for (const { outputs } of withDelta) delete outputs.__pulumi_raw_state_delta;
    writeFiles(project.backend, { [`.pulumi/stacks/${name}/dev.json`]: JSON.stringify(state) });
    expect((await project.preview()).changes).toEqual({});
  },
);
