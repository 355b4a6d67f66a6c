import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DiagnosticError, error } from "../../../src/syntax/diagnostic.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { configOf, load, loadDirectory, loadValid, outline } from "./load-helper.ts";

const COMPUTED = {
  "main.hcl": `variable "kind" {}
module "first" {
  source = "./wrapper"
  kind   = var.kind
}
module "second" { source = "./wrapper" }`,
  "wrapper/main.hcl": `variable "kind" { default = "b" }
locals { source = "../\${lower(var.kind)}" }
module "inner" { source = local.source }`,
  "a/main.hcl": "",
  "b/main.hcl": "",
};

test("a directory is loaded once, and each call of it evaluates its own sources", async () => {
  const { tree } = await loadValid(COMPUTED, { config: configOf({ kind: "A" }) });
  const [first, second] = tree.children.values();
  expect(first.module).toBe(second.module);
  expect([first, second].map(({ children }) => children.get("inner"))).toMatchObject([
    { path: ["first", "inner"], source: "../a" },
    { path: ["second", "inner"], source: "../b" },
  ]);
});

test("a source that needs a missing variable is left out when inspecting, and adds no error otherwise", async () => {
  const { tree, warnings } = await loadValid(COMPUTED, { mode: "inspect" });
  expect([...tree.children.values()].map(({ children }) => children.size)).toEqual([0, 1]);
  expect(outline(warnings)).toEqual(["wrapper/main.hcl line 3: Module left out"]);
  expect(outline((await load(COMPUTED)).errors)).toEqual(["main.hcl line 1: Missing value for variable"]);
});

test.each([
  ["terraform_data.a.output", "Module not found"],
  ["local.loop", "Module not found"],
  ['"./${uuid()}"', "Module not found"],
  ['sensitive("./m")', "Invalid module source"],
  ["null", "Invalid module source"],
  ['"./absent"', "Unreadable module directory"],
  ['"./"', "Module calls itself"],
])("the source %s is an error", async (source, summary) => {
  const text = `module "m" { source = ${source} }\nresource "terraform_data" "a" {}\nlocals {\nloop = local.back\nback = local.loop\n}`;
  expect(outline((await load(text)).errors)).toEqual([`main.hcl line 1: ${summary}`]);
});

test("recursion is found through other modules and symbolic links", async () => {
  const directory = temporaryDirectory({
    "main.hcl": 'module "a" { source = "./a" }',
    "a/main.hcl": 'module "b" { source = "../b" }',
    "b/main.hcl": 'module "a" { source = "./link" }',
  });
  symlinkSync("../a", join(directory, "b/link"));
  expect(outline((await loadDirectory(directory)).errors)).toEqual(["b/main.hcl line 1: Module calls itself"]);
});

test("a remote source goes to the resolver, and its relative sources stay inside its package", async () => {
  const cache = temporaryDirectory({
    "package/net/main.tf": 'module "in" { source = "../inside" }\nmodule "out" { source = "../../outside" }',
    "package/inside/main.tf": "",
    "outside/main.tf": "",
  });
  const requests = [];
  const resolveRemote = async (request) => {
    requests.push(request);
    if (request.path[0] === "gone") throw new DiagnosticError(error("Not fetched", "No such module.", request.range));
    return { directory: join(cache, "package/net"), packageDirectory: join(cache, "package") };
  };
  const text = `module "net" {\nsource = "acme/net/aws"\nversion = "~> \${pulumi.stack}"\n}\nmodule "gone" { source = "a/b/c" }`;
  const stack = { project: "p", stack: "2.0", organization: "o" };
  const { tree, errors } = await load(text, { resolveRemote, stack });
  expect(requests[0]).toMatchObject({ path: ["net"], source: "acme/net/aws", version: "~> 2.0" });
  expect([...tree.children.get("net").children.keys()]).toEqual(["in"]);
  expect(errors.map(({ summary }) => summary)).toEqual(["Module source leaves its package", "Not fetched"]);
});

test("a mistake in a module that is called twice is reported once", async () => {
  const main = 'module "a" { source = "./m" }\nmodule "b" { source = "./m" }';
  const { errors } = await load({ "main.hcl": main, "m/main.hcl": "locals { a = var.b }" });
  expect(outline(errors)).toEqual(["m/main.hcl line 1: Undeclared variable"]);
});

test("a Pulumi package may be passed for a Terraform provider of another name, but no other provider may", async () => {
  const files = (main: string) => ({
    [main]: 'module "m" {\nsource = "./m"\nproviders = { google = gcp }\n}',
    "m/a.tf": "",
  });
  await loadValid(files("main.hcl"));
  expect(outline((await load(files("main.tf"))).errors)).toEqual(["main.tf line 3: Wrong kind of provider"]);
});
