// A project that is entered through a symbolic link. The program's values are those that Terraform 1.11 gives.
import { realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runComponent } from "../../../src/runtime/component.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";

function linkedProject(outputs: Record<string, string>) {
  const lines = Object.entries(outputs).map(([name, value]) => `output "${name}" { value = ${value} }\n`);
  const root = temporaryDirectory({
    "deep/real/main.tf": `module "shared" { source = "../shared" }\n${lines.join("")}`,
    "deep/shared/main.tf": 'output "path" { value = path.module }',
    "deep/note.txt": "beside the target",
    "deep/only.txt": "",
    "note.txt": "beside the link",
  });
  symlinkSync("deep/real", join(root, "link"));
  return { root, link: join(root, "link") };
}

test("in a program, .. is the parent of the link's target", async () => {
  const { link } = linkedProject({
    module: "module.shared.path",
    file: 'file("${path.module}/../note.txt")',
    set: 'join(" ", fileset("..", "*.txt"))',
    cwd: "path.cwd",
    absolute: 'file("${path.cwd}/../note.txt")',
  });
  const monitor = new FakeMonitor();
  expect((await runProgram(monitor.settings(link))).diagnostics).toEqual([]);
  expect(Object.fromEntries(monitor.stackOutputs ?? [])).toMatchObject({
    module: { value: "../shared" },
    file: { value: "beside the target" },
    set: { value: "note.txt only.txt" },
    cwd: { value: link },
    absolute: { value: "beside the link" },
  });
});

test("so it is in a component, whose path.module is absolute", async () => {
  const { root, link } = linkedProject({
    module: "module.shared.path",
    file: 'file("${path.module}/../note.txt")',
    set: 'join(" ", fileset("${path.module}/..", "*.txt"))',
    asset: 'fileAsset("../note.txt")',
  });
  const { outputs } = await runComponent(new FakeMonitor().settings(link), {
    registration: { type: "acme:index:Site", name: "site", kind: "component", inputs: new Map() },
    inputs: new Map(),
    toPulumiOutputs: (values) => values,
  });
  expect(Object.fromEntries(outputs ?? [])).toMatchObject({
    module: { value: realpathSync(join(root, "deep/shared")) },
    file: { value: "beside the target" },
    set: { value: "note.txt only.txt" },
    asset: { content: { source: realpathSync(join(root, "deep/note.txt")) } },
  });
});
