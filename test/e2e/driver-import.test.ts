// `pulumi import` for the driver's providers: of single resources with their code, and of Terraform's state.
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { createDriverProject, DRIVER_PROVIDERS, type ProviderName, requiredProviders } from "../support/driver.ts";
import type { Json, Project } from "../support/project.ts";

const RECORDED = join(ROOT, "test", "cases", "driver-state");
const PASSWORD = "made-up-password";

function entry(provider: ProviderName, type: string, name: string, id: string) {
  const { namespace, version } = DRIVER_PROVIDERS[provider];
  const value = btoa(JSON.stringify({ source: `registry.opentofu.org/${namespace}/${provider}`, version }));
  const parameterization = { pluginName: "hcl-provider", pluginVersion: "1.0.0", value };
  return { type: `${provider}:index/${type.toLowerCase()}:${type}`, name, id, version, parameterization };
}

function adopt(project: Project) {
  const flags = ["--yes", "--skip-preview", "--protect=false", "--generate-code=false"];
  return project.pulumi("import", "--from", "hcl", "terraform.tfstate", ...flags);
}

test("the code for imported resources requires the providers that the program lacks, and previews with no changes", async () => {
  const resources = [
    entry("time", "Static", "launch", "2024-01-01T00:00:00Z"),
    entry("time", "Offset", "later", "2024-01-01T00:00:00Z,,,7,,,"),
    entry("probe", "Object", "new", "a"),
    entry("probesdk", "Object", "old", "b"),
  ];
  const files = {
    "main.hcl": requiredProviders(["probe"]),
    "objects/a": "one\n",
    "objects/b": "two\n",
    "objects/c": "three\n",
    "import.json": JSON.stringify({ resources }),
  };
  const project = await createDriverProject(files, ["time", "probe", "probesdk"]);
  await project.pulumi("import", "--yes", "--skip-preview", "--file", "import.json", "--out", "imported.hcl");

  const code = project.read("imported.hcl");
  expect(Array.from(code.matchAll(/source += "(.*)"/g), ([, source]) => source)).toEqual([
    "acme/probesdk",
    "hashicorp/time",
  ]);
  expect(code).toMatch(/offset_days += 7/);
  // A provider that the program requires needs no import file.
  await project.pulumi(
    "import",
    "--yes",
    "--skip-preview",
    "probe:index/object:Object",
    "plain",
    "c",
    "--out",
    "plain.hcl",
  );
  const { steps } = await project.preview("--expect-no-changes");
  expect(steps.filter(({ type }) => !type.startsWith("pulumi:")).map(({ op }) => op)).toEqual(
    Array(resources.length + 1).fill("same"),
  );
});

test("Terraform's state is adopted whole, with no call that changes or reads anything", async () => {
  const project = await createDriverProject({ trace: "" }, ["probe", "probesdk"], { copy: RECORDED });
  const { output } = await adopt(project);
  // The provider copies the tags into `tags_all`, which Terraform does not take for sensitive either.
  const stored = JSON.stringify(project.resources(), (key, value) => (key === "tags_all" ? undefined : value));
  expect(output + stored).not.toContain(PASSWORD);
  expect(project.lines("trace.txt").filter((line) => /^(read|import) /.test(line))).toEqual([]);
  expect(project.resource("partly").outputs.tags.open).toBe("shown");

  const { steps } = await project.preview();
  const changed = steps.filter(
    ({ op, type }) =>
      op !== "same" && type !== "pulumi:providers:pulumi" && !(op === "update" && type.endsWith("providers:probesdk")),
  );
  expect(new Set(changed.map(({ name }) => name))).toEqual(new Set(["broken"]));
  expect((await project.up()).changes).toEqual({ replace: ["broken"] });
  expect(await project.outputs()).toEqual({ open: "shown", zones: true });

  await project.destroy();
  const calls = project.read("calls.txt");
  expect(calls).toMatch(/delete object name=kept by=.?create.* region=north .*module=root/);
  expect(calls).toContain(`delete intid id=${/"id": (\d{16,})/.exec(project.read("terraform.tfstate"))?.[1]}`);
  expect(calls).toMatch(/delete upgraded .* timeout=7m0s/);
});

test("state of an older schema is left for the provider to upgrade, with its identity", async () => {
  const project = await createDriverProject(
    { v1: "", trace: "", "objects/kept": `${PASSWORD}\n` },
    ["probe", "probesdk"],
    { copy: RECORDED },
  );
  const state = JSON.parse(project.read("terraform.tfstate"));
  const named = (name: string) => state.resources.find((each: Json) => each.name === name).instances[0];
  // Terraform records identities from version 1.12 on.
  Object.assign(named("kept"), { identity: { name: "kept" }, identity_schema_version: 0 });
  delete named("broken").status;
  project.write({
    "terraform.tfstate": JSON.stringify(state),
    "main.tf": project.read("main.tf").replace('"80,443"', '["80", "443"]'),
  });
  await adopt(project);
  expect(project.resource("old").outputs).toMatchObject({ ports: "80,443", __hcl: { schemaVersion: 0 } });
  expect((await project.preview("--expect-no-changes")).changes).toEqual({});
  await project.destroy();
  expect(project.read("trace.txt")).toMatch(/identity.*key.*kept/);
});
