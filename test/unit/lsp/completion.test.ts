import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { complete } from "../../../src/lsp/completion/complete.ts";
import { hover } from "../../../src/lsp/hover.ts";
import { signatureHelp } from "../../../src/lsp/signature-help.ts";
import { protocolRange } from "../../../src/lsp/workspace/documents.ts";
import type { FileView } from "../../../src/lsp/workspace/view.ts";
import { casesIn } from "../../support/recorded-cases.ts";
import { openWorkspace } from "./workspace-helper.ts";

const FILES = {
  "others.hcl": `
variable "users" { type = map(object({ email = string, roles = list(object({ level = number })) })) }
variable "vault" {
  default   = { hidden_key = 1 }
  sensitive = true
}
locals {
  zones  = { a = { cidr = "10.0.0.0/24" }, b = { cidr = "10.0.1.0/24", public = true } }
  mailed = { for name, user in var.users : name => { to = user.email } }
}
resource "cloud_server" "web" { image_id = "a" }
resource "cloud_server" "pool" {
  count    = 2
  image_id = "a"
}
data "cloud_image" "base" {}
module "net" {
  source = "./net"
  cidr   = "a"
}
module "nets" {
  source   = "./net"
  for_each = local.zones
  cidr     = each.value.cidr
}
`,
  "net/main.hcl":
    'variable "cidr" {}\nvariable "tags" { default = {} }\noutput "vpc" { value = { cidr = var.cidr } }\n',
};
const SERVER = 'resource "cloud_server" "new" {\n  ';
const INPUTS = ["disks", "image_id", "old_flag", "password", "size"];
const ATTRIBUTES = [...INPUTS, "address", "id", "urn"];
const value = (expression: string) => `locals {\n  new = ${expression}`;

const workspace = openWorkspace(FILES);
const labels = async (marked: string) => (await workspace.complete(marked)).map(({ label }) => label).sort();

/** Each is tried as it stands, and with more of the file after it. */
test.each<[string, string[]]>([
  ['data "‸', ["cloud_image", "terraform_remote_state"]],
  ['provider "‸" {}', ["cloud"]],
  ['resource "cloud_server" "‸', []],
  [`${SERVER}disks {\n    ‸`, ["gigabytes", "tier"]],
  [`${SERVER}disks {\n    ‸\n    tier = "t.small"\n  }\n}`, ["gigabytes"]],
  [`${SERVER}dynamic "‸`, ["disks"]],
  [`${SERVER}dynamic "disks" {\n    ‸`, ["content", "for_each", "iterator"]],
  [`${SERVER}dynamic "disks" {\n    content {\n      ‸`, ["gigabytes", "tier"]],
  [`${SERVER}disks = [{ gigabytes = 1 }, { ‸`, ["gigabytes", "tier"]],
  [`${SERVER}size = "t.‸`, ["t.large", "t.small"]],
  [`${SERVER}disks = [{ tier = "‸" }]`, ["t.large", "t.small"]],
  [`${SERVER}lifecycle {\n    ignore_changes = [size, ‸`, INPUTS],
  [`${SERVER}provisioner "local-exec" {\n    when = ‸`, ["create", "destroy"]],
  [`${SERVER}provisioner "local-exec" {\n    command = "echo \${self.‸`, ATTRIBUTES],
  [`${SERVER}for_each = local.zones\n  image_id = each.value.‸`, ["cidr", "public"]],
  [`${SERVER}image_id = each.value.‸\n  for_each = var.users\n}`, ["email", "roles"]],
  [`${SERVER}for_each = local.mailed\n  image_id = each.value.‸`, ["to"]],
  [`${SERVER}for_each = module.nets\n  image_id = each.value.vpc.‸`, ["cidr"]],
  [`${SERVER}for_each = each.value\n  image_id = each.value.‸`, []],
  [
    `${SERVER}dynamic "disks" {\n for_each = var.users\n iterator = it\n content {\n tier = it.value.‸`,
    ["email", "roles"],
  ],
  [`${SERVER}image_id = upper(var.users\n  size = local.‸`, ["mailed", "zones"]],
  [`${SERVER}# var.‸`, []],
  [`${SERVER}image_id = "var.‸`, []],
  [value("var.‸"), ["users", "vault"]],
  [value("var.vault.‸"), []],
  [value("cloud_server.‸"), ["pool", "web"]],
  [value("cloud_server.web.ad‸"), ATTRIBUTES],
  [value("cloud_server.pool.‸"), []],
  [value("1 + cloud_server.pool[0].‸"), ATTRIBUTES],
  [value("cloud_server.pool[*].disks[0].‸"), ["gigabytes", "tier"]],
  [value("data.cloud_image.base.‸"), ["image_id"]],
  [value("module.net.‸"), ["vpc"]],
  [value('module.nets["a"].‸'), ["vpc"]],
  [value("values(local.zones)[1].‸"), ["cidr", "public"]],
  [value("[for server in cloud_server.pool : server.‸"), ATTRIBUTES],
  [value("{ for name, user in var.users :\n name => [for role in user.roles : role.‸"), ["level"]],
  [value("[for user in var.users : 1 if user.‸"), ["email", "roles"]],
  [value("concat([for user in var.users : 1], user.‸"), []],
  [value("<<EOT\n%{ for user in var.users }\n${user.‸"), ["email", "roles"]],
  [value('"%{ for user in var.users }%{ endfor }${user.‸'), []],
])("%j", async (marked, expected) => {
  expect(await labels(marked)).toEqual(expected.toSorted());
  expect(await labels(`${marked}\n\noutput "later" {\n  value = 1\n}\n`)).toEqual(expected.toSorted());
});

test.each<[string, string[], string[]]>([
  ["res‸", ["resource", "variable", "moved"], ["action", "count"]],
  ['resource "cl‸', ["cloud_server", "terraform_data"], ["cloud_image"]],
  [`${SERVER}‸`, [...INPUTS, "count", "lifecycle", "pulumi", "dynamic"], ["address"]],
  [`${SERVER}pulumi {\n    ‸`, ["protect", "import_id", "retain_on_delete"], ["type", "required_providers"]],
  ['data "cloud_image" "new" {\n  pulumi {\n    ‸', ["parent"], ["protect"]],
  ['provider "cloud" {\n  ‸', ["region", "alias"], ["count"]],
  ["pulumi {\n  ‸", ["required_providers"], ["protect"]],
  ['module "new" {\n  source = "./net"\n  cidr = 1\n  ‸', ["tags", "for_each"], ["cidr", "source"]],
  ['variable "new" {\n  type = list(‸', ["string", "object"], ["var", "upper"]],
  [`${SERVER}size = ‸`, ['"t.small"', "var", "cloud_server", "upper", "try"], ["each", "count", "self"]],
  [`${SERVER}count = 1\n  size = [for zone in local.zones : ‸`, ["zone", "count"], ["each"]],
  [value("provider::cloud::‸"), ["provider::cloud::image"], []],
])("%j", async (marked, present, absent) => {
  const found = await labels(marked);
  expect(found).toEqual(expect.arrayContaining(present));
  expect(found.filter((label) => absent.includes(label))).toEqual([]);
});

test("a block's snippet has what the block requires, and a name that has its value stays a name", async () => {
  const inserted = async (marked: string, label: string) =>
    (await workspace.complete(marked)).find((item) => item.label === label)?.textEdit?.newText;
  expect(await inserted("‸", "output")).toBe('output "${1:name}" {\n\tvalue = $2\n}');
  expect(await inserted(`${SERVER}‸`, "disks")).toBe("disks {\n\tgigabytes = $1\n}");
  expect(await inserted(`${SERVER}‸`, "image_id")).toBe('image_id = "$1"');
  expect(await inserted(`${SERVER}im‸ = "a"`, "image_id")).toBe("image_id");
  expect(await inserted("resource ‸", "cloud_server")).toBe('"cloud_server"');
});

test("a tfvars file is offered its module's variables and their attributes, and no reference", async () => {
  const { complete: completeHere } = openWorkspace({ ...FILES, "env/prod.tfvars": "" });
  const here = async (marked: string) => (await completeHere(marked, "env/prod.tfvars")).map(({ label }) => label);
  expect(await here("vault = 1\n‸")).toEqual(["users"]);
  expect(await here("users = {\n  ann = {\n    roles = [{ ‸")).toEqual(["level"]);
  expect(await here("vault = ‸")).toEqual(["true", "false", "null"]);
});

test("typing letter by letter offers what a fresh look at the file does", async () => {
  const [typing, fresh] = [openWorkspace(FILES), openWorkspace(FILES)];
  const typed = `${SERVER}for_each = var.users\n  size = "\${each.value.e}"\n}\nlocals {\n  a = 1\n  b = local.`;
  const lengths = [...typed].map((_, at) => at + 1);
  const path = join(typing.directory, "main.hcl");
  let shortCuts = 0;
  for (const length of [...lengths, ...lengths.slice(-20).reverse()]) {
    const text = `${typed.slice(0, length)}\noutput "later" { value = 1 }\n`;
    typing.workspace.documents.open(path, { uri: path, languageId: "", version: length, text });
    const whole = await fresh.view("main.hcl", text);
    const { start } = protocolRange({ file: whole.file.source, start: length, end: length });
    const quick = await typing.workspace.viewForTyping(path, start);
    if (quick?.node !== undefined && !quick.node.loaded.files.includes(quick.file)) shortCuts++;
    const offered = async (view: FileView) => (await complete(view, length, true)).map(({ label }) => label);
    // A local that is being written is declared only once it can be parsed, and is of no use in its own value.
    expect(
      (await offered(quick)).filter((label) => label !== "b"),
      text,
    ).toEqual((await offered(whole)).filter((label) => label !== "b"));
    await typing.workspace.view(path);
  }
  expect(shortCuts).toBeGreaterThan(100);
});

test("a schema is asked for once, however much is typed", async () => {
  const own = openWorkspace();
  for (const typed of ["i", "im", "ima"]) expect(await own.complete(`${SERVER}${typed}‸`)).not.toEqual([]);
  expect(own.schemas.requests).toEqual(["schema cloud@1.0.0"]);
});

const EVERY_FORM = `# 𝒳
resource "cloud_server" "a" {
  for_each = { for k, v in local.zones : k => v... if !v.public }
  image_id = <<-EOT
    %{ for x in [1] ~} \${upper("😀\${x}")} %{ endfor }
  EOT
  dynamic "disks" { /* c */
    for_each = cloud_server.pool[*].disks.0
    content { tier = (true ? module.net.vpc : each.value[0]) }
  }
}
moved {
  from = module.net.a.b["c"]
}
`.replaceAll("\n", "\r\n");

test("nothing throws at any position of a file that is cut off anywhere", async () => {
  const own = openWorkspace(FILES);
  let answered = 0;
  for (let length = 0; length <= EVERY_FORM.length; length++) {
    const view = await own.view("main.hcl", EVERY_FORM.slice(0, length));
    // Every cut is asked at its end, and every fortieth at each position.
    for (let offset = length % 40 === 0 ? 0 : length; offset <= length; offset++) {
      if ((await complete(view, offset, true)).length > 0) answered++;
    }
    await signatureHelp(view, length);
    await hover(view, length >> 1);
  }
  expect(answered).toBeGreaterThan(500);
});

test("nor at any cut of a recorded program", async () => {
  const texts = casesIn("programs").flatMap(({ steps }) => steps[0].files?.["main.tf"] ?? []);
  const short = fc.constantFrom(...texts.filter(({ length }) => length < 600));
  const own = openWorkspace({ "providers.hcl": "" });
  let answered = 0;
  for (const text of fc.sample(short, { seed: 19, numRuns: Number(process.env.TEST_ROUNDS ?? 2) })) {
    for (let length = 0; length <= text.length; length++) {
      if ((await complete(await own.view("main.tf", text.slice(0, length)), length, true)).length > 0) answered++;
    }
  }
  expect(answered).toBeGreaterThan(100);
});
