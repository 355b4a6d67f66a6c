// What earlier releases stored, opened with this build. A failure here is a break for users: never record a fixture
// anew.
import { describe, expect, it } from "vitest";
import { isProvisioner } from "../../src/runtime/blocks/provisioners/names.ts";
import type { Deployment, Json, Project } from "../support/project.ts";
import { fixturesOf, openReleased, RELEASES, readTree } from "../support/released.ts";

/** The engine logs no step for a default provider. */
const isLogged = (urn: string) => !/::pulumi:providers:[^:]+::default(_|$)/.test(urn);

/** The engine's own provider comes and goes with its functions. It has no settings, and the CLI does not show it. */
const isBuiltIn = (urn: string) => urn.endsWith("::pulumi:providers:pulumi::default");

function expectAllSame({ steps }: Deployment, urns: string[]) {
  const all = steps
    .filter(({ urn, op }) => isLogged(urn) || (op !== "same" && !isBuiltIn(urn)))
    .map(({ op, urn }) => `${op} ${urn}`);
  expect(all.sort()).toEqual(urns.filter(isLogged).map((urn) => `same ${urn}`));
}

/** A provisioner's options say only when it is to run, and its output is secret now. */
function essenceOf(resource: Json) {
  if (!isProvisioner(resource)) return resource;
  const { urn, id, parent, provider, created, inputs, outputs, dependencies } = resource;
  const { stdout, stderr, ...repeated } = outputs;
  return { urn, id, parent, provider, created, inputs, outputs: repeated, dependencies };
}

/**
 * By URN, with secrets revealed because each update encrypts them anew. Where a block is written does not count, nor
 * does the hook by which a run sees that a resource with provisioners is created, nor the options that only steer the
 * engine's next diff.
 */
async function resourcesOf(project: Project) {
  const { resources } = JSON.parse((await project.pulumi("stack", "export", "--show-secrets")).stdout).deployment;
  const byUrn: Record<string, unknown> = {};
  for (const { sourcePosition, stackTrace, modified, propertyDependencies, ignoreChanges, ...resource } of resources) {
    // The engine writes dependencies in any order.
    resource.dependencies?.sort();
    if (resource.resourceHooks?.BeforeCreate?.[0].startsWith("announce provisioners")) delete resource.resourceHooks;
    if (!isBuiltIn(resource.urn)) byUrn[resource.urn] = essenceOf(resource);
  }
  return byUrn;
}

describe.each(RELEASES)("a stack of %s has no changes", (release) => {
  it.each(fixturesOf(release))("%s", async (name) => {
    const project = await openReleased(name, { release });
    const files = readTree(project.directory);
    const resources = await resourcesOf(project);
    const urns = Object.keys(resources).sort();

    const preview = await project.preview("--expect-no-changes", "--show-sames");
    expectAllSame(preview, urns);
    // The step of a stack, module or component is `same` whatever its outputs are.
    const finished = preview.events.flatMap((event) => event.resOutputsEvent?.metadata ?? []);
    expect(finished.map(({ type }) => type)).toContain("pulumi:pulumi:Stack");
    for (const step of finished.filter(({ urn }) => !isBuiltIn(urn))) {
      expect(step.new.outputs, step.urn).toEqual(step.old.outputs);
    }

    expectAllSame(await project.up("--show-sames"), urns);
    expect(await resourcesOf(project)).toEqual(resources);
    // Lock files, sdks/ and objects are as they were, and no provisioner or provider has begun a log.
    expect(readTree(project.directory)).toEqual(files);
  });
});
