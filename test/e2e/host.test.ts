import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { manifest } from "../../tools/project.mjs";
import { runProcess, startProcess } from "../support/process.ts";
import { createProject } from "../support/project.ts";

test.each(Object.keys(manifest.bin))("%s has --help with an example, and --version", async (executable) => {
  expect(await runProcess(executable, ["--help"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("Example"),
  });
  expect(await runProcess(executable, ["--version"])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
});

test("one host that the CLI attaches to serves one project after another", async () => {
  const { child } = startProcess("pulumi-language-hcl", []);
  onTestFinished(() => void child.kill());
  const [port] = await once(child.stdout, "data");
  const env = { PULUMI_DEBUG_LANGUAGES: `hcl:${port.trim()}` };

  for (const name of ["one", "two"]) {
    const project = await createProject(
      { "main.hcl": 'output "name" { value = file("name.txt") }', "name.txt": name },
      { env },
    );
    expect((await project.up()).output).not.toContain("from $PATH");
    expect(await project.outputs()).toEqual({ name });
    project.write({ "name.txt": null });
    expect((await project.fails("preview")).output).toContain("on main.hcl line 1");
  }
});

test("main: moves the program, and pulumi about names this host", async () => {
  const project = await createProject({
    "Pulumi.yaml": "name: test\nruntime: hcl\nmain: infra\n",
    "infra/main.hcl": 'output "stack" { value = "${pulumi.project}/${pulumi.stack}" }',
  });
  await project.pulumi("up", "--yes", "--logtostderr", "-v=1");
  expect(await project.outputs()).toEqual({ stack: "test/dev" });
  const about = JSON.parse((await project.pulumi("about", "--json")).stdout);
  expect(about.runtime).toMatchObject({ language: "hcl", version: manifest.version, host: "pulumi-hcl (TypeScript)" });
});
