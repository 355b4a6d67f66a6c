import * as fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { installModules } from "../../../src/host/install.ts";
import { runComponent } from "../../../src/runtime/component.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { pulumiHcl } from "../../support/command.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory, writeFiles } from "../../support/files.ts";
import { makeRepository, tarball } from "../../support/module-servers.ts";

const LOCK = "pulumi-hcl.lock.json";
const COPY = ".terraform/modules/a";
const output = (value: string) => `output "v" { value = ${value} }\n`;
const call = (name: string, source: string) => `module "${name}" { source = "${source}" }\n`;
const SHOWS_FILES = output(
  '"${path.module} ${join(",", fileset(path.module, "*.txt"))} ${file("${path.module}/a.txt")}"',
);

/** Its tag v1 has a file that v2 lacks. */
const versions = makeRepository(temporaryDirectory());
versions.commit({ "main.tf": SHOWS_FILES, "a.txt": "same", "old.txt": "" });
versions.git("tag", "v1");
versions.git("rm", "old.txt");
versions.commit({});
versions.git("tag", "v2");
const source = (tag: string) => `git::file://${versions.directory}?ref=${tag}`;
const calling = (tag: string) => ({ "main.tf": call("a", source(tag)) + output("module.a.v") });

function project(files: Files, variables: Record<string, string> = {}) {
  const directory = temporaryDirectory({ "Pulumi.yaml": "name: test\nruntime: hcl\n", ...files });
  const environment = { PATH: process.env.PATH, HOME: temporaryDirectory(), ...variables };
  const path = (name: string) => join(directory, name);
  const attempt = async () => {
    const monitor = new FakeMonitor();
    const { diagnostics } = await runProgram(monitor.settings(directory, { environment }));
    const value = monitor.stackOutputs?.get("v");
    return value?.kind === "string" ? value.value : diagnostics.map(({ summary }) => summary).join();
  };
  return {
    directory,
    environment,
    path,
    /** Gives the output, or else the problems. */
    run: attempt,
    write: (more: Files) => writeFiles(directory, more),
    read: (name: string) => fs.readFileSync(path(name), "utf8"),
    command: (...args: string[]) => pulumiHcl(directory, args, { environment }),
    /** As `terraform init` does. */
    clone(tag: string, recorded: string) {
      fs.rmSync(path(COPY), { recursive: true, force: true });
      versions.git("clone", `--branch=${tag}`, ".", path(COPY));
      const entries = [{ Key: "a", Source: recorded, Dir: COPY }, { Key: "a.b" }, { Key: "ab" }];
      writeFiles(directory, { ".terraform/modules/modules.json": JSON.stringify({ Modules: entries }) });
    },
  };
}

it("gives every call the path.module that Terraform 1.11 gives it", async () => {
  const own = output("path.module");
  const leaf = makeRepository(temporaryDirectory());
  leaf.commit({ "main.tf": own });
  const outer = makeRepository(temporaryDirectory());
  fs.symlinkSync("mods/y", join(outer.directory, "link"));
  outer.commit({
    "main.tf": call("x", "./mods/x") + call("z", "./link") + output('"${path.module} ${module.x.v} ${module.z.v}"'),
    "mods/x/main.tf":
      call("y", "../y") +
      call("leaf", `git::file://${leaf.directory}`) +
      output('"${path.module} ${module.y.v} ${module.leaf.v}"'),
    "mods/y/main.tf": own,
  });
  const archives = temporaryDirectory({ "m.tgz": await tarball({ "top-1/sub/main.tf": own }) });
  const user = project({
    "main.tf": [
      call("a", `git::file://${outer.directory}`),
      `module "b" {\n source = "git::file://${outer.directory}//mods/x"\n count = 2\n}\n`,
      call("c", `git::file://${outer.directory}//link`),
      call("d", "./local"),
      call("e", `${archives}/m.tgz//*/sub`),
      output('join(" ", [module.a.v, module.b[1].v, module.c.v, module.d.v, module.e.v])'),
    ].join(""),
    "local/main.tf": call("r", `git::file://${leaf.directory}`) + output("module.r.v"),
  });
  const expected = "a a/mods/x a/mods/y a.x.leaf a/mods/y b/mods/x b/mods/y b.leaf c/link d.r e/top-1/sub"
    .split(" ")
    .map((path) => `.terraform/modules/${path}`);
  expect((await user.run()).split(" ")).toEqual(expected);
  for (const path of expected) expect(user.read(`${path}/main.tf`)).toContain("path.module");
  expect(user.read(".terraform/modules/.gitignore")).toBe("*\n");
});

it("keeps what a module wrote and restores what is lost, and a new version replaces only the package", async () => {
  const user = project(calling("v1"));
  await user.run();
  user.write({ [`${COPY}/builds/x/lambda.zip`]: "built" });
  user.write({ [`${COPY}/a.txt`]: "rewritten", [`${COPY}/new.txt`]: "", [`${COPY}/old.txt`]: null });
  user.write({ [`${COPY}/main.tf`]: output('"not pinned"'), [`${COPY}/override.tf`]: output('"not pinned"') });
  expect(await user.run()).toBe(`${COPY} a.txt,new.txt,old.txt rewritten`);
  user.write({ [`${COPY}/a.txt`]: "same", [`${COPY}/main.tf`]: SHOWS_FILES, ...calling("v2") });
  expect(await user.run()).toBe(`${COPY} a.txt,new.txt same`);
  expect(user.read(`${COPY}/builds/x/lambda.zip`)).toBe("built");
});

it("leaves Terraform's directory alone if it has the pinned code, and else keeps Terraform's manifest true", async () => {
  const user = project(calling("v2"));
  const keys = () =>
    JSON.parse(user.read(".terraform/modules/modules.json")).Modules.map(({ Key }: { Key: string }) => Key);
  user.clone("v2", source("v2"));
  user.write({ [`${COPY}/built.txt`]: "" });
  expect(await user.run()).toBe(`${COPY} a.txt,built.txt same`);
  expect(fs.existsSync(user.path(`${COPY}/.git`))).toBe(true);

  user.clone("v2", source("v2"));
  user.write({ [`${COPY}/a.txt`]: "edit" });
  expect(await user.run()).toBe(`${COPY} a.txt same`);
  expect(keys()).toEqual(["a", "a.b", "ab"]);

  user.clone("v1", source("v1"));
  expect(await user.run()).toBe(`${COPY} a.txt same`);
  expect(keys()).toEqual(["ab"]);
});

it("replaces a link without touching what it leads to, and a copy that is not whole", async () => {
  const user = project({
    ...calling("v2"),
    "mine/a.txt": "mine",
    ".terraform/modules/.staging/download-x/entry/a.txt": "",
  });
  fs.symlinkSync(user.path("mine"), user.path(COPY));
  expect(await user.run()).toBe(`${COPY} a.txt same`);
  expect(user.read("mine/a.txt")).toBe("mine");
  fs.rmSync(user.path(COPY), { recursive: true });
  user.write({ [`${COPY}/a.txt`]: "sa" });
  expect(await user.run()).toBe(`${COPY} a.txt same`);
});

it("serves several runs at once, also through a change of version", async () => {
  const user = project({});
  for (const [tag, files] of Object.entries({ v1: "a.txt,old.txt", v2: "a.txt" })) {
    user.write(calling(tag));
    expect(await Promise.all([user.run(), user.run(), user.run()])).toEqual(Array(3).fill(`${COPY} ${files} same`));
  }
});

it("keeps the cache's directory under a lock file of format 1, until the modules are upgraded", async () => {
  const modules = [{ source: "gone", content: `git:${"0".repeat(40)}` }];
  const user = project({ ...calling("v2"), [LOCK]: JSON.stringify({ formatVersion: 1, modules }) });
  const [cached = ""] = (await user.run()).split(" ");
  expect(cached).toMatch(/\.pulumi\/modules\/git-\w+\/package$/);
  expect((await user.command("upgrade", "--providers")).stdout).not.toContain("path.module");
  expect(JSON.parse(user.read(LOCK))).toMatchObject({ formatVersion: 1, modules: [{ source: source("v2") }] });
  expect(fs.existsSync(user.path(".terraform"))).toBe(false);

  user.write({ [`${cached}/written.txt`]: "" });
  expect((await user.command("upgrade")).stdout).toContain("path.module is .terraform/modules/<key>");
  expect(await user.run()).toBe(`${COPY} a.txt same`);
  expect((await user.command("upgrade")).stdout).toBe("All modules are up to date.\n");
});

it("makes copies for an installation, and none to validate, graph or evaluate", async () => {
  const user = project(calling("v2"));
  const { directory, environment } = user;
  const { signal } = new AbortController();
  await installModules({ projectDirectory: directory, programDirectory: directory, environment, signal });
  expect(user.read(`${COPY}/a.txt`)).toBe("same");
  fs.rmSync(user.path(".terraform"), { recursive: true });
  for (const name of ["validate", "graph", "console"]) expect((await user.command(name)).code).toBe(0);
  expect(fs.existsSync(user.path(".terraform"))).toBe(false);
});

it("follows TF_DATA_DIR, except in a component, whose path.module is absolute", async () => {
  const user = project(calling("v2"), { TF_DATA_DIR: "data" });
  expect(await user.run()).toBe("data/modules/a a.txt same");
  const { outputs } = await runComponent(
    new FakeMonitor().settings(user.directory, { environment: user.environment }),
    {
      registration: { type: "kit:index:Kit", name: "kit", kind: "component", inputs: new Map() },
      inputs: new Map(),
      toPulumiOutputs: (values) => values,
    },
  );
  expect(outputs?.get("v")).toMatchObject({ value: `${user.path(COPY)} a.txt same` });
});

it("says when it cannot make a copy, and makes none for a name that is a path", async () => {
  expect(await project({ ...calling("v2"), ".terraform": "" }).run()).toBe("Cannot copy the module");
  const user = project({ "main.tf": call("../../mine", source("v2")), "mine/a.txt": "mine" });
  expect(await user.run()).toBe("Invalid name");
  expect(user.read("mine/a.txt")).toBe("mine");
});

it("pins the commit that Terraform has checked out, though its branch has moved on", async () => {
  const moving = makeRepository(temporaryDirectory());
  moving.commit({ "main.tf": output('"old"') });
  const address = `git::file://${moving.directory}`;
  const manifest = JSON.stringify({ Modules: [{ Key: "a", Source: address, Dir: COPY }] });
  const user = project({
    "main.tf": call("a", address) + output("module.a.v"),
    ".terraform/modules/modules.json": manifest,
  });
  moving.git("clone", ".", user.path(COPY));
  moving.commit({ "main.tf": output('"new"') });
  expect(await user.run()).toBe("old");
  await user.command("upgrade");
  expect(await user.run()).toBe("new");
});
