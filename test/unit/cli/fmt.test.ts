import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pulumiHcl } from "../../support/command.ts";
import { temporaryDirectory } from "../../support/files.ts";

const UNTIDY = "a=1\nbb=2\n";
const TIDY = "a  = 1\nbb = 2\n";

const fmt = (cwd, args, input = "") => pulumiHcl(cwd, ["fmt", ...args], { input });
const read = (directory, name) => readFileSync(join(directory, name), "utf8");

test("it rewrites and lists the files of one directory, and with --recursive those below", async () => {
  const formatted = ["B.TF", "a.tftest.hcl", "c d.tofu", "e.tfvars"];
  const ignored = ["a.tf.json", "notes.txt", ".terraform.lock.hcl", ".terraform/m/a.tf", "node_modules/m/a.tf"];
  const untidy = [...formatted, ...ignored, "net/a.tf"].map((name) => [name, UNTIDY]);
  const directory = temporaryDirectory({ ...Object.fromEntries(untidy), "tidy.tf": TIDY });

  expect(await fmt(directory, [])).toEqual({ code: 0, stdout: `${formatted.join("\n")}\n`, stderr: "" });
  expect(await fmt(directory, ["-recursive"])).toEqual({ code: 0, stdout: "net/a.tf\n", stderr: "" });
  for (const name of [...formatted, "net/a.tf"]) expect(read(directory, name)).toBe(TIDY);
  for (const name of ignored) expect(read(directory, name)).toBe(UNTIDY);
  expect(await fmt(directory, ["--check", "--recursive"])).toEqual({ code: 0, stdout: "", stderr: "" });
});

test("--check writes nothing, and --diff shows the change", async () => {
  const directory = temporaryDirectory({ "a.tf": UNTIDY });
  expect(await fmt(directory, ["--check", "--diff"])).toEqual({
    code: 3,
    stdout: "a.tf\n--- old/a.tf\n+++ new/a.tf\n@@ -1,2 +1,2 @@\n-a=1\n-bb=2\n+a  = 1\n+bb = 2\n",
    stderr: "",
  });
  expect(read(directory, "a.tf")).toBe(UNTIDY);
});

test("a file that cannot be formatted is reported and left alone, and the others are formatted", async () => {
  const directory = temporaryDirectory({ "a.tf": "a=1\nb='x'\n", "b.json": "{}", "c.tf": UNTIDY });
  const { code, stdout, stderr } = await fmt(directory, ["a.tf", "b.json", "missing.tf", "c.tf"]);
  expect({ code, stdout }).toEqual({ code: 1, stdout: "c.tf\n" });
  expect(stderr).toMatch(/on a\.tf line 2.*Cannot format b\.json.*Cannot format missing\.tf/s);
  expect(read(directory, "a.tf")).toBe("a=1\nb='x'\n");
});

test("a file is replaced whole, keeping its permissions and the links to it", async () => {
  const directory = temporaryDirectory({ "shared/a.tf": UNTIDY });
  const target = join(directory, "shared/a.tf");
  chmodSync(target, 0o640);
  symlinkSync(target, join(directory, "link.tf"));
  const before = statSync(target);
  await fmt(directory, []);
  expect(read(directory, "shared/a.tf")).toBe(TIDY);
  expect(statSync(target).ino).not.toBe(before.ino);
  expect(statSync(target).mode).toBe(before.mode);
  expect(lstatSync(join(directory, "link.tf")).isSymbolicLink()).toBe(true);
  expect(readdirSync(join(directory, "shared"))).toEqual(["a.tf"]);
});

test("standard input goes to standard output", async () => {
  const directory = temporaryDirectory({});
  expect(await fmt(directory, ["-"], UNTIDY)).toEqual({ code: 0, stdout: TIDY, stderr: "" });
  expect(await fmt(directory, ["-"], TIDY)).toEqual({ code: 0, stdout: TIDY, stderr: "" });
  expect(await fmt(directory, ["--check", "-"], UNTIDY)).toEqual({ code: 3, stdout: "<stdin>\n", stderr: "" });
  expect(await fmt(directory, ["-"], "a =")).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("on <stdin> line 1"),
  });
  expect((await fmt(directory, ["-", "a.tf"])).code).toBe(2);
});

test("what it prints ends in a line break, as in Terraform, and a file need not", async () => {
  const directory = temporaryDirectory({ "a.tf": "a=1" });
  expect((await fmt(directory, ["-"], "a=1")).stdout).toBe("a = 1\n");
  expect((await fmt(directory, ["-"], "")).stdout).toBe("\n");
  expect((await fmt(directory, ["-check", "-"], "a = 1")).code).toBe(0);
  const unended = "\n\\ No newline at end of file\n";
  expect((await fmt(directory, ["-diff"])).stdout).toContain(`@@ -1,1 +1,1 @@\n-a=1${unended}+a = 1${unended}`);
  expect(read(directory, "a.tf")).toBe("a = 1");
});

test("in a directory it takes only the .hcl files of a module, and any that is named", async () => {
  const block = (header: string) => `${header} {\n${UNTIDY}}\n`;
  const ours = {
    "app/main.hcl": block('resource "a_b" "c"'),
    "app/more.hcl": block("locals"),
    "names/a.hcl": block("locals"),
  };
  const directory = temporaryDirectory({
    ...ours,
    "main.tf": "locals {}\n",
    "backend.hcl": UNTIDY,
    "common.hcl": block("locals"),
    "broken.hcl": "{{ template }}",
    "app/image.pkr.hcl": block('variable "a"'),
    "app/prod.hcl": UNTIDY,
    "live/terragrunt.hcl": block("terraform"),
    "live/env.hcl": block("locals"),
    "root/root.hcl": block("remote_state"),
    "root/account.hcl": block("locals"),
    "vault/policy.hcl": block('path "secret/*"'),
  });
  expect(await fmt(directory, ["-r"])).toEqual({ code: 0, stdout: `${Object.keys(ours).join("\n")}\n`, stderr: "" });
  expect((await fmt(directory, ["live/terragrunt.hcl"])).stdout).toBe("live/terragrunt.hcl\n");
});

test("-write=false and -list=false are Terraform's", async () => {
  const directory = temporaryDirectory({ "a.tf": UNTIDY });
  expect(await fmt(directory, ["-write=false"])).toEqual({ code: 0, stdout: "a.tf\n", stderr: "" });
  expect(await fmt(directory, ["-check=true", "-list=false"])).toEqual({ code: 3, stdout: "", stderr: "" });
  expect(read(directory, "a.tf")).toBe(UNTIDY);
  expect((await fmt(directory, ["-check", "-check=false", "-write=true"])).code).toBe(0);
  expect(read(directory, "a.tf")).toBe(TIDY);
});
