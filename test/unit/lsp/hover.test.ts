import { expect, test } from "vitest";
import { openWorkspace } from "./workspace-helper.ts";

const code = (text: string) => `\`\`\`hcl\n${text}\n\`\`\``;
const FILES = {
  "Pulumi.yaml": "name: app\nruntime: hcl\n",
  "terraform.tfvars": 'region = "north"\ntoken = "hunter2"\n',
  "token.txt": "hunter2",
  "others.hcl": `
variable "region" {
  type        = string
  description = "Where it runs."
}
variable "token" { sensitive = true }
resource "cloud_server" "web" { image_id = "a" }
module "net" {
  source = "./net"
  name   = "\${var.region}-net"
  key    = var.token
}
`,
  "net/main.hcl": `variable "name" {}
variable "key" {}
output "label" { value = upper(var.name) }
output "key" { value = var.key }
output "made" {
  value     = "hunter2"
  sensitive = true
}
`,
};
const local = (expression: string) => `locals {\n  a = ${expression}\n}\n`;
const server = (line: string) => `resource "cloud_server" "a" {\n  ${line}\n}\n`;

test.each([
  [local("var.reg‸ion"), `\`var.region\`: string\n\n${code('"north"')}\n\nWhere it runs.`],
  [local("pa‸th.module"), `string\n\n${code('"."')}`],
  ["locals {\n  ‸a = [1 + 1]\n}", `\`local.a\`: tuple([number])\n\n${code("[\n  2,\n]")}`],
  [local("2 ‸* 21"), `number\n\n${code("42")}`],
  [local("module.net.la‸bel"), `\`output.label\`: string\n\n${code('"NORTH-NET"')}`],
  [local("[for n in [1, 2] : ‸n]"), "number"],
  [local("cloud_server.web.add‸ress"), "`address`: string\n\nWhere it listens."],
  [local("cloud_server.web.disks[0].giga‸bytes"), "`gigabytes`: number\n\nHow large it is."],
  ['resource "cloud_ser‸ver" "a" {}', "`cloud_server`: resource\n\nA machine."],
  [server('image‸_id = "a"'), "`image_id`: string, required\n\nThe image to boot."],
  [server('si‸ze = "t.small"'), '`size`: string\n\nOne of `"t.small"`, `"t.large"`.'],
  [server("old‸_flag = true"), "`old_flag`: bool\n\nDeprecated: It does nothing."],
  [server("disks = [{ giga‸bytes = 1 }]"), "`gigabytes`: number, required\n\nHow large it is."],
])("%j", async (marked, expected) => {
  expect(await openWorkspace(FILES).hover(marked)).toBe(expected);
});

test("a call shows its signature and its value", async () => {
  const shown = await openWorkspace(FILES).hover(local("up‸per(var.region)"));
  expect(shown).toMatch(/^```hcl\nupper\(\w+: string\): string\n/);
  expect(shown).toContain(code('"NORTH"'));
});

test("a module shows the values of its one call, and none where it has several", async () => {
  const marked = FILES["net/main.hcl"].replace("var.name", "var.na‸me");
  expect(await openWorkspace(FILES).hover(marked, "net/main.hcl")).toContain('"north-net"');
  const twice = { ...FILES, "more.hcl": 'module "more" {\n  source = "./net"\n  name = "b"\n  key = 1\n}\n' };
  expect(await openWorkspace(twice).hover(marked, "net/main.hcl")).toBe("`var.name`");
});

test.each([
  ["main.hcl", local('[var.token, "${var.token}!", nonsensitive(var.token), module.net, module.net.made]')],
  ["main.hcl", local('{ b = sensitive(trimspace(file("token.txt"))), c = sensitive({ (file("token.txt")) = 1 }) }')],
  ["main.hcl", server('password = file("token.txt")')],
  ["main.hcl", 'output "a" {\n  value = file("token.txt")\n  sensitive = true\n}'],
  ["main.hcl", `variable "b" {\n  default = ["hunter2"]\n  ephemeral = true\n}\n${local("var.b")}`],
  ["others.hcl", `variable "token" {\n  sensitive = tru\n}\n${local("var.token")}`],
  ["others.hcl", `variable "token" {\n  sensitive =\n}\n${local("var.token")}`],
  ["terraform.tfvars", 'token = ["hunter2"]'],
  ["net/main.hcl", FILES["net/main.hcl"]],
])("no place in %s shows a secret: %j", async (name, text) => {
  const workspace = openWorkspace(FILES);
  const shown: unknown[] = [];
  for (let offset = 0; offset <= text.length; offset++) {
    shown.push(await workspace.hover(`${text.slice(0, offset)}‸${text.slice(offset)}`, name));
  }
  expect(shown.filter(Boolean)).not.toEqual([]);
  expect(shown.join()).not.toContain("hunter2");
});
