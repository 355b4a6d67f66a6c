import { join } from "node:path";
import { expect, test } from "vitest";
import type { Diagnostic } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Diagnostics } from "../../../src/lsp/diagnostics.ts";
import { quickFixes } from "../../../src/lsp/quick-fixes.ts";
import { openWorkspace } from "./workspace-helper.ts";

const OTHERS = 'locals { zone = 1 }\nresource "cloud_server" "web" { image_id = "a" }\ndata "cloud_image" "base" {}';
const output = (value: string) => `output "a" { value = ${value} }`;
const server = (lines: string) => `resource "cloud_server" "a" {\n  image_id = "a"\n  ${lines}\n}`;

test.each([
  [output("var.zone"), output("local.zone")],
  [output("cloud_server.wbe.id"), output("cloud_server.web.id")],
  [output("cloud_server.web.adress"), output("cloud_server.web.address")],
  [output("cloud_image.base.image_id"), output("data.cloud_image.base.image_id")],
  [output('uper("a")'), output('upper("a")')],
  [output("[for item in [1] : itme]"), output("[for item in [1] : item]")],
  ['resource "cloud_sever" "a" { image_id = "a" }', 'resource "cloud_server" "a" { image_id = "a" }'],
  [server('size = "t.smal"'), server('size = "t.small"')],
  [server('provisioner "local-exce" { command = "a" }'), server('provisioner "local-exec" { command = "a" }')],
  ['resource "cloud_server" "a" {}', 'resource "cloud_server" "a" {\n  image_id = ""\n}'],
  [server("disks {\n    # why\n  }"), server("disks {\n    # why\n    gigabytes = 0\n  }")],
  ['output "a" {\n}', 'output "a" {\n  value = null\n}'],
])("%j", async (before, after) => {
  const { workspace, directory, view } = openWorkspace({ "others.hcl": OTHERS });
  const opened = await view("main.hcl", before);
  const found = await new Promise<Diagnostic[]>((resolve) => {
    new Diagnostics(workspace, ({ diagnostics }) => resolve(diagnostics)).changed([join(directory, "main.hcl")]);
  });
  const edits = (await quickFixes(opened, "main", found)).flatMap(({ edit }) => edit?.changes?.main ?? []);
  expect(TextDocument.applyEdits(TextDocument.create("", "", 0, before), edits)).toBe(after);
});
