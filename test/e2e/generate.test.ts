// The code that `pulumi convert` and `pulumi import` make, with the real `time` provider.
import { expect, it } from "vitest";
import { BRIDGE_VERSION, createProject, type Project } from "../support/project.ts";

const YAML_PROJECT = `name: clock
runtime: yaml
description: Dates that follow from one start
config:
  startDate: { type: string, default: "2024-01-01T00:00:00Z" }
  token: { type: string, secret: true }
variables:
  labels:
    fn::split: [",", "red,green"]
  encoded:
    fn::toJSON: { stackName: "\${pulumi.stack}", labels: "\${labels}" }
resources:
  clock:
    type: pulumi:providers:time
  launchDay:
    type: time:Static
    name: launch day
    properties:
      rfc3339: \${startDate}
      triggers: { camelKey: "\${encoded}", token: "\${token}" }
    options:
      provider: \${clock}
      retainOnDelete: true
  nextWeek:
    type: time:index:Offset
    properties:
      baseRfc3339: \${launchDay.rfc3339}
      offsetDays: 7
    options:
      parent: \${launchDay}
      ignoreChanges: [offsetDays]
      customTimeouts: { create: 2m }
  note:
    type: pulumi:index:Stash
    properties:
      input: { dayOfMonth: "\${nextWeek.day}", label: { fn::select: [1, "\${labels}"] } }
    options:
      dependsOn: ["\${launchDay}"]
outputs:
  nextWeek: \${nextWeek.rfc3339}
  note: \${note.output}
`;

const addTime = (project: Project) =>
  project.pulumi("package", "add", "terraform-provider", "hashicorp/time", "0.14.2");

/** What a program decides about each resource, with secrets revealed. */
async function deployed(project: Project) {
  const { deployment } = JSON.parse((await project.pulumi("stack", "export", "--show-secrets")).stdout);
  const fields = ["type", "parent", "inputs", "retainOnDelete", "ignoreChanges", "customTimeouts"];
  return Object.fromEntries(
    deployment.resources.map((resource: Record<string, string | undefined>) => [
      resource.urn,
      {
        ...Object.fromEntries(fields.map((field) => [field, resource[field]])),
        provider: resource.provider?.replace(/::[^:]*$/, ""),
        dependencies: new Set(resource.dependencies),
      },
    ]),
  );
}

it("converts a YAML project to HCL that deploys the same resources", async () => {
  const yaml = await createProject({ "Pulumi.yaml": YAML_PROJECT }, { providers: ["time"] });
  await addTime(yaml);
  const hcl = await createProject({}, { providers: ["time"], stack: false });
  await yaml.pulumi("convert", "--language", "hcl", "--strict", "--out", hcl.directory);
  await hcl.pulumi("stack", "init", "dev");
  for (const project of [yaml, hcl]) {
    await project.pulumi("config", "set", "--secret", "token", "hunter2");
    await project.up();
  }

  expect(Object.keys(await deployed(yaml))).toHaveLength(6);
  expect(await deployed(hcl)).toEqual(await deployed(yaml));
  expect(await hcl.outputs()).toEqual({ nextWeek: "2024-01-08T00:00:00Z", note: { dayOfMonth: 8, label: "green" } });
  expect(hcl.read("program.hcl")).toContain("base_rfc3339 = time_static.launchDay.rfc3339");
  expect(hcl.read("Pulumi.yaml")).toContain("description: Dates that follow from one start");
  expect((await hcl.exec("pulumi-hcl", ["fmt", "--check"])).ok).toBe(true);
});

it("prints code for an imported resource that previews with no changes", async () => {
  const project = await createProject({ "main.hcl": "" }, { providers: ["time"] });
  await addTime(project);
  // The CLI learns of a bridged provider only from an import file.
  const { Value: value } = JSON.parse(project.read("sdks/time/hcl.sdk.json")).Parameterization;
  const provider = {
    // The provider imports `triggers` as empty, and replaces a resource whose configuration leaves it out.
    inputs: { triggers: {} },
    version: "0.14.2",
    parameterization: { pluginName: "terraform-provider", pluginVersion: BRIDGE_VERSION, value },
  };
  const resources = [
    {
      type: "time:index/static:Static",
      name: "launch",
      logicalName: "launch day",
      id: "2024-01-01T00:00:00Z",
      ...provider,
    },
    { type: "time:index/offset:Offset", name: "nextWeek", id: "2024-01-01T00:00:00Z,,,7,,,", ...provider },
  ];
  project.write({ "import.json": JSON.stringify({ resources }) });
  await project.pulumi("import", "--yes", "--skip-preview", "--file", "import.json", "--out", "imported.hcl");

  expect(project.read("imported.hcl")).toContain('resource "time_static" "launch"');
  expect(project.read("imported.hcl")).toMatch(/offset_days += 7/);
  const { steps } = await project.preview("--expect-no-changes");
  expect(steps.filter(({ type }) => type.startsWith("time:")).map(({ op }) => op)).toEqual(["same", "same"]);
});
