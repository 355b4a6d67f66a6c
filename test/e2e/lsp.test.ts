import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasDebianPackages, NEOVIM } from "../../tools/neovim.mjs";
import { ROOT } from "../../tools/project.mjs";
import { codeBlocks } from "../support/docs.ts";
import { mirrorEnvironment, requiredProviders } from "../support/driver.ts";
import { startEditor } from "../support/editor.ts";
import { temporaryDirectory, writeFiles } from "../support/files.ts";
import { makeRepository } from "../support/module-servers.ts";
import { runProcess, succeeded } from "../support/process.ts";
import { createProject, type Json } from "../support/project.ts";

const PROJECT = { "Pulumi.yaml": "name: app\nruntime: hcl\n" };
const crlf = (text: string) => text.replaceAll("\n", "\r\n");

test("a session with a real provider, in a file with CRLF and characters outside the BMP", async () => {
  const directory = temporaryDirectory({
    ...PROJECT,
    "versions.tf": requiredProviders(["time", "probe"]),
    "net/main.tf": 'variable "cidr" { type = string }\noutput "id" { value = var.cidr }\n',
  });
  const editor = await startEditor(directory, mirrorEnvironment(["time", "probe"]));
  editor.set(
    "main.tf",
    crlf(`variable "région" { default = "😀" }
resource "time_offset" "a" {
  /* 😀𝒳 */ offset_dyas = length("😀\${var.régoin}")
}
module "net" { source = "./net" }
`),
  );
  expect(await editor.problems("main.tf")).toEqual([
    "Undeclared variable: var.régoin",
    'Missing required argument: module "net"',
    "Unsupported argument: offset_dyas",
  ]);
  const context = { diagnostics: await editor.diagnostics("main.tf") };
  const fixes = await editor.ask("codeAction", {
    ...editor.at("main.tf", "|"),
    range: context.diagnostics[0].range,
    context,
  });
  expect(fixes.map(({ title }: Json) => title)).toEqual([
    'Change to "région"',
    'Add "cidr"',
    'Change to "offset_days"',
  ]);
  const uri = editor.uri("main.tf");
  editor.apply({ changes: { [uri]: fixes.flatMap(({ edit }: Json) => edit.changes[uri]) } });
  const mended = editor.text("main.tf");
  expect(mended).toContain(
    crlf('offset_days = length("😀${var.région}")\n}\nmodule "net" {\n  source = "./net"\n  cidr = ""\n}\n'),
  );
  expect(await editor.problems("main.tf")).toEqual([]);

  expect(await editor.hover("main.tf", "var.rég|ion")).toContain('"😀"');
  expect(await editor.hover("main.tf", "offset_|days")).toMatch(/number\n\nNumber of days to offset/);
  expect(editor.places(await editor.ask("definition", editor.at("main.tf", "v|ar.région")))).toEqual([
    "main.tf:1 région",
  ]);
  const symbols = await editor.ask("documentSymbol", editor.at("main.tf", "|"));
  expect(symbols.map(({ name }: Json) => name)).toEqual([
    'variable "région"',
    'resource "time_offset" "a"',
    'module "net"',
  ]);
  const [formatted] = await editor.ask("formatting", { ...editor.at("main.tf", "|"), options: {} });
  expect(formatted.newText).toBe(mended.replace("cidr =", "cidr   ="));

  // Unsaved text in a called module shows in its caller, and no longer once it is dropped.
  editor.set("net/main.tf", 'variable "range" { default = 1 }\n');
  await editor.diagnostics("net/main.tf");
  expect(await editor.problems("main.tf")).toEqual(["Unsupported argument: cidr"]);
  editor.close("net/main.tf");
  editor.set("main.tf");
  expect(await editor.problems("main.tf")).toEqual([]);

  const items = await editor.ask(
    "completion",
    editor.set("main.tf", `${mended}output "a" { value = ["😀", time_offset.a.un|`),
  );
  expect(editor.textAt("main.tf", items.find(({ label }: Json) => label === "unix").textEdit.range)).toBe("un");
  const inVault = await editor.ask("completion", editor.set("main.tf", crlf('resource "probe_vault" "a" {\n  |')));
  const snippets = inVault.map(({ textEdit }: Json) => textEdit.newText);
  expect(snippets).toEqual(expect.arrayContaining(["admin = {$1}", "user {\n\t$0\n}"]));
  expect(await editor.labels("main.tf", 'ephemeral "|')).toEqual(["probe_lease"]);
  const signature = (call: string) => editor.ask("signatureHelp", editor.set("main.tf", `locals {\r\n  a = ${call}`));
  expect((await signature("provider::time::rfc3339_parse(|")).signatures[0].label).toContain("(timestamp: string)");
  expect(await signature('substr("😀,", max(1, 2), |')).toMatchObject({ activeParameter: 2 });

  expect(readdirSync(directory).sort()).toEqual(["Pulumi.yaml", "net", "versions.tf"]);
  expect(editor.printed.stderr).toBe("");
  await editor.connection.sendRequest("shutdown");
  await editor.connection.sendNotification("exit");
  expect(await once(editor.child, "exit")).toEqual([0, null]);
});

test("tfvars and test files are checked and completed against their modules", async () => {
  const editor = await startEditor(
    temporaryDirectory({
      "main.tf":
        'variable "size" { type = number }\nvariable "key" { sensitive = true }\noutput "all" { value = { a = 1 } }\n',
      "tests/setup/main.tf": 'variable "seed" {}\noutput "made" { value = var.seed }\n',
    }),
  );
  editor.set("prod.tfvars", 'size = "large"\nkye = 1\nkey = hunter2\n');
  expect((await editor.problems("prod.tfvars")).map((each) => each.split(": ")[1])).toEqual([
    '"large"',
    "kye",
    "hunter2",
  ]);
  editor.set("terraform.tfvars", "key = 1 hunter2\n");
  expect(await editor.diagnostics("terraform.tfvars")).toHaveLength(1);
  expect(editor.printed.stdout).not.toContain("hunter2");
  editor.close("terraform.tfvars");

  const name = "tests/a.tftest.hcl";
  const setup = 'run "setup" {\n  module {\n    source = "./tests/setup"\n  }\n';
  const main = `${setup}}\nrun "main" {\n`;
  editor.set(
    name,
    `${main}  comand = plan\n  assert {\n    condition = output.al == run.setup.made\n    error_message = "a"\n  }\n}\n`,
  );
  expect(await editor.problems(name)).toEqual(["Unsupported argument: comand", "Undeclared output: output.al"]);
  expect(editor.places(await editor.ask("definition", editor.at(name, "setup.ma|de")))).toEqual([
    "tests/setup/main.tf:2 made",
  ]);
  expect(await editor.labels(name, "|")).toEqual(expect.arrayContaining(["run", "mock_provider"]));
  expect(await editor.labels(name, `${setup}  variables {\n    |`)).toEqual(["seed"]);
  expect(await editor.labels(name, `${main}  variables {\n    |`)).toEqual(["size", "key"]);
  expect(await editor.labels(name, `${main}  variables {\n    size = run.setup.|`)).toEqual(["made"]);
  expect(await editor.labels(name, `${main}  command = |`)).toEqual(["plan", "apply"]);
  expect(await editor.labels(name, `${main}  assert {\n    condition = output.all.|`)).toEqual(["a"]);
  expect(editor.printed.stderr).toBe("");
});

test("it leads into a remote module once that is cached, and fetches none itself", async () => {
  const repository = makeRepository(temporaryDirectory());
  repository.commit({ "main.tf": '\noutput "id" { value = 1 }\n' });
  const source = `git::file://${repository.directory}`;
  const project = await createProject(
    { "main.tf": `module "far" { source = "${source}" }\nlocals { a = module.far.id }\n` },
    { stack: false },
  );
  const editor = await startEditor(project.directory, project.env);
  const file = editor.set("main.tf");
  expect(await editor.problems("main.tf")).toEqual([`Module left out: "${source}"`]);
  expect(existsSync(join(project.home, "modules"))).toBe(false);

  succeeded(await project.exec("pulumi-hcl", ["upgrade"]));
  await editor.connection.sendNotification("textDocument/didSave", file);
  const use = editor.at("main.tf", "far.i|d");
  expect(editor.places(await editor.ask("definition", use))).toEqual([
    expect.stringMatching(/home\/modules\/.*main.tf:2 id$/),
  ]);
  await expect(editor.ask("rename", { ...use, newName: "b" })).rejects.toThrow("belongs to a remote module");
});

test("no input ends it, but the end of the input does", async () => {
  const directory = temporaryDirectory({ "Pulumi.yaml": "name: [", "bytes.tf": Buffer.from([0xff, 0xfe, 0]) });
  const editor = await startEditor(directory, {}, {});
  const framed = (body: string) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  const messages = [
    "{",
    "null",
    "[]",
    '{"method":"textDocument/didOpen"}',
    '{"method":"textDocument/didChange","params":{}}',
  ];
  await new Promise((resolve) => editor.child.stdin.write(messages.map(framed).join(""), resolve));
  await expect(editor.ask("hover", {})).rejects.toThrow();
  await expect(editor.ask("unheardOf", {})).rejects.toThrow("Unhandled method");
  const texts = [
    `locals {\n  a = ${"[(".repeat(20_000)}|`,
    "\0\ud800\r|\r",
    'module "a" { source = "./" }\nlocals { a = local.b|\n b = local.a }',
  ];
  for (const [name, text] of texts.flatMap((text) =>
    ["main.tf", "gone/main.tf", "main.tf.json"].map((name) => [name, text]),
  )) {
    const place = editor.set(name, text);
    for (const method of ["completion", "hover", "signatureHelp", "definition", "documentSymbol", "formatting"]) {
      await editor.ask(method, place);
      await editor.ask(method, { ...place, position: { line: 99, character: 99 } });
    }
  }
  for (const name of ["gone/main.tf", "main.tf.json"]) editor.close(name);
  writeFiles(directory, { "bytes.tf": null });
  editor.set("main.tf", "locals { a = var.b }");
  expect(await editor.problems("main.tf")).toEqual(["Undeclared variable: var.b"]);
  const [plain] = await editor.ask("completion", editor.set("main.tf", "res|"));
  expect(plain.textEdit.newText).toBe(plain.label);
  expect(editor.printed.stderr).toBe("");
  editor.child.stdin.end();
  await once(editor.child, "exit");
});

test("only the server's own chunk holds the server", () => {
  const chunks = readdirSync(join(ROOT, "dist")).filter((name) => name.endsWith(".cjs"));
  const holding = chunks.filter((name) =>
    /src\/lsp\/|textDocument\//.test(readFileSync(join(ROOT, "dist", name), "utf8")),
  );
  expect(holding).toEqual(["lsp.cjs"]);
});

test.runIf(hasDebianPackages())("Neovim, set up as the docs say, shows an error, completes and renames", async () => {
  const [setUp] = codeBlocks("docs/editors.md", "lua");
  const resource = 'resource "terraform_data" "old" {}\n';
  const directory = temporaryDirectory({
    ...PROJECT,
    "main.hcl": crlf(`${resource}locals { a = ["😀", terraform_data.old.inptu] }\n`),
    "more.hcl": 'output "a" { value = terraform_data.old.id }\n',
  });
  const home = temporaryDirectory({ "init.lua": setUp });
  const script = join(ROOT, "test/support/neovim-session.lua");
  const args = ["--headless", "-n", "-i", "NONE", "-u", join(home, "init.lua"), "main.hcl", "-c", `luafile ${script}`];
  const env = { HOME: home, XDG_CACHE_HOME: home, XDG_STATE_HOME: home, PULUMI_HOME: home };
  const seen = JSON.parse(succeeded(await runProcess(NEOVIM, args, { cwd: directory, env })).stdout);
  expect(seen).toEqual({ marked: ".inptu", completions: expect.arrayContaining(["input", "output"]) });
  const moved = "\nmoved {\n  from = terraform_data.old\n  to   = terraform_data.new\n}\n";
  expect(readFileSync(join(directory, "main.hcl"), "utf8")).toBe(
    crlf(`${resource.replace("old", "new")}${moved}locals { a = ["😀", terraform_data.new.input] }\n`),
  );
  expect(readFileSync(join(directory, "more.hcl"), "utf8")).toContain("terraform_data.new.id");
});
