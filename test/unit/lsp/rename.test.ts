import { relative } from "node:path";
import { expect, test } from "vitest";
import { rename } from "../../../src/lsp/rename/rename.ts";
import { referencesAt } from "../../../src/lsp/symbols/navigation.ts";
import { workspaceSymbols } from "../../../src/lsp/symbols/outline.ts";
import { withEdits } from "../../../src/lsp/workspace/documents.ts";
import { openWorkspace } from "./workspace-helper.ts";

type Texts = Record<string, string>;

/** "‸" marks the cursor in one of the files. Gives those that change. */
async function renamed(files: Texts, newName = "fresh") {
  const [name = "", marked = ""] = Object.entries(files).find(([, text]) => text.includes("‸")) ?? [];
  const { workspace, directory, view } = openWorkspace({ ...files, [name]: marked.replace("‸", "") });
  const { edits } = await rename(workspace, await view(name, marked.replace("‸", "")), marked.indexOf("‸"), newName);
  return Object.fromEntries(Array.from(withEdits(edits), ([path, text]) => [relative(directory, path), text]));
}

/** "@" stands where the name `old` must become `fresh`. */
async function expectRenamed(files: Texts, added: (after: Texts) => void = () => {}) {
  const spelled = (name: string) => Object.entries(files).map(([file, text]) => [file, text.replaceAll("@", name)]);
  const after = Object.fromEntries(
    spelled("fresh").flatMap(([file, text]) => (files[file].includes("@") ? [[file, text.replace("‸", "")]] : [])),
  );
  added(after);
  expect(await renamed(Object.fromEntries(spelled("old")))).toEqual(after);
}

const moved = (from: string, to: string) => `\n\nmoved {\n  from = ${from}\n  to   = ${to}\n}`;
const call = (name: string, source: string, more = "") => `module "${name}" {\n  source = "${source}"\n  ${more}\n}\n`;

test("a variable, through overrides, JSON, tfvars files, tests and callers anywhere in the workspace", () =>
  expectRenamed({
    "net/main.tf":
      'variable "‸@" {}\nlocals {\n  old = "${var.@} var.old"\n  b = [for var in [{ old = 1 }] : var.old]\n}',
    "net/override.tf": 'variable "@" { default = 1 }\nlocals { old = var.@ }',
    "net/more.tf.json": '{"output": {"a": {"value": "\\"${var.@}"}}}',
    "net/env/prod.tfvars": "@ = { old = 1 }",
    "net/a.auto.tfvars.json": '{"@": 1}',
    "net/tests/a.tftest.hcl":
      'variables { @ = 1 }\nrun "a" {\n  variables { @ = var.@ }\n  expect_failures = [var.@]\n}\n' +
      'run "b" {\n  module { source = "../other" }\n  variables { old_too = var.@ }\n}',
    "live/prod/main.tf": call("a", "../../net", "@ = 1") + call("b", "../../other", "old_too = 1"),
    "live/dev/main.tf": `locals { at = "../.." }\n${call("a", "${local.at}/net", "@ = 1")}`,
    "other/main.tf": 'variable "old_too" {}',
    "other/terraform.tfvars": "old = 1",
  }));

test("a root variable, with the config of each stack", () =>
  expectRenamed({
    "main.hcl": 'variable "‸@" { default = 1 }',
    "Pulumi.yaml": "name: old\nruntime: hcl\nconfig:\n  @: 2\n",
    "Pulumi.dev.yaml": 'config:\n  "old:@":\n    secure: v1:old\n  aws:old: 1\n  old:older: { old: 1 }\n',
  }));

test("an output, however its call is repeated", () =>
  expectRenamed({
    "net/main.hcl": 'output "@" { value = 1 }',
    "net/a.tftest.hcl":
      'run "a" {}\nrun "b" {\n  assert {\n    condition = output.@ == run.a.@\n    error_message = "a"\n  }\n}',
    "main.hcl": `${call("one", "./net")}${call("many", "./net", "count = 1")}${call("keyed", "./net", "for_each = { old = 1 }")}
output "a" {
  value = [
    module.one.‸@, module.one["@"], module.many[0].@, module.many[*].@, one(module.many).@, length(module.many),
    module.keyed.old.@, module.keyed["old"].@, values(module.keyed)[*].@, { for old, m in module.keyed : old => m.@ },
  ]
  depends_on = [module.one, module.keyed]
}`,
  }));

test("a resource gets a moved block, earlier moves stay, and imports follow", () =>
  expectRenamed(
    {
      "net/main.hcl": `resource "cloud_server" "‸@" { image_id = "a" } # web${moved("cloud_server.first", "cloud_server.old")}
resource "terraform_data" "old" {
  depends_on = [cloud_server.@]
  lifecycle { replace_triggered_by = [resource.cloud_server.@.id] }
}`,
      "main.hcl": `${call("net", "./net")}import {\n  to = module.net.cloud_server.@\n  id = "a"\n}`,
      "a.tftest.hcl": "override_resource { target = module.net.cloud_server.@ }",
    },
    (after) => {
      after["net/main.hcl"] = after["net/main.hcl"].replace(
        "# web",
        `# web${moved("cloud_server.old", "cloud_server.fresh")}`,
      );
    },
  ));

test("a data source has no state, and so gets no moved block", () =>
  expectRenamed({ "main.hcl": 'data "cloud_image" "@" {}\nlocals { a = data.cloud_image.‸@ }' }));

test("a name that comes back loses the move that led away from it", async () => {
  const text = `resource "terraform_data" "‸c" {}${moved("terraform_data.b", "terraform_data.c")}${moved("terraform_data.a", "terraform_data.b")}\n`;
  expect(await renamed({ "main.hcl": text }, "a")).toEqual({
    "main.hcl": `resource "terraform_data" "a" {}${moved("terraform_data.c", "terraform_data.a")}${moved("terraform_data.b", "terraform_data.c")}\n`,
  });
});

const MOVE = { from: "module.old", to: "module.fresh" };
const EARLIER = { from: "module.first", to: "module.old" };

test.each([
  [undefined, [MOVE]],
  [EARLIER, [MOVE, EARLIER]],
  [[EARLIER], [MOVE, EARLIER]],
])("in JSON, the move joins %j", async (before, after) => {
  const text = JSON.stringify({ moved: before, module: { "‸old": { source: "./net" } } });
  const changed = await renamed({ "main.hcl.json": text, "net/main.hcl": "" });
  expect(JSON.parse(changed["main.hcl.json"])).toEqual({ moved: after, module: { fresh: { source: "./net" } } });
});

const NET = { "net/main.hcl": 'variable "old" { default = 1 }\noutput "old" { value = 1 }' };
const protecting = "removed {\n  from = module.old.terraform_data.a\n  lifecycle { destroy = false }\n}";

test.each<[string, string, Texts]>([
  ["is not a name", "1a", { "main.hcl": 'variable "‸old" {}' }],
  ["already declared", "b", { "main.hcl": 'variable "‸old" {}\nvariable "b" {}' }],
  ['cannot be named "count"', "count", { "main.hcl": 'variable "‸old" {}' }],
  ["is not declared", "b", { "main.hcl": "locals { a = var.‸old }" }],
  ["Only a variable", "b", { "main.hcl": "locals { a = ‸1 }" }],
  ["more.hcl has a syntax error", "b", { "main.hcl": 'variable "‸old" {}', "more.hcl": "locals { a = var.old + }" }],
  [
    "config already sets",
    "b",
    { "main.hcl": 'variable "‸old" {}', "Pulumi.yaml": "name: a\nruntime: hcl\nconfig: { b: 1 }" },
  ],
  ["passed on together", "b", { ...NET, "main.hcl": `${call("a", "./net")}locals { a = [module.a.‸old, module.a] }` }],
  ["removed block protects", "b", { ...NET, "main.hcl": call("‸old", "./net") + protecting }],
  [
    "still declared",
    "a",
    { ...NET, "main.hcl": call("‸old", "./net") + call("b", "./net") + moved("module.a", "module.b") },
  ],
  [
    "another module",
    "b",
    {
      ...NET,
      "main.hcl": 'variable "‸old" {}',
      "a.tftest.hcl": 'variables { old = 1 }\nrun "a" {\n  module { source = "./net" }\n}',
    },
  ],
])("it refuses: %s", async (reason, newName, files) => {
  await expect(renamed(files, newName)).rejects.toThrow(reason);
});

test("references and symbols are found in modules that no open file needs", async () => {
  const { workspace, view } = openWorkspace({
    ...NET,
    "live/main.hcl": `${call("a", "../net")}locals { older = module.a.old }`,
  });
  const text = NET["net/main.hcl"];
  const references = await referencesAt(workspace, await view("net/main.hcl", text), text.lastIndexOf("old"), false);
  expect(references).toMatchObject([{ uri: expect.stringMatching(/live\/main.hcl$/), range: { start: { line: 4 } } }]);
  const names = async (query: string) => (await workspaceSymbols(workspace, query)).map(({ name }) => name).sort();
  expect(await names("OLD")).toEqual(["local.older", "output.old", "var.old"]);
  expect(await names("var.ol")).toEqual(["var.old"]);
});
