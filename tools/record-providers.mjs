// Records what the `terraform` on PATH makes of the programs in test/cases/providers, with the toolchain's providers.
//
//   node tools/record-providers.mjs
import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { startOpenStack } from "../test/support/openstack.mjs";
import { link, ROOT, TOOLS_BIN } from "./project.mjs";

const CASES = join(ROOT, "test", "cases", "providers");
const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;
const scratch = mkdtempSync(join(tmpdir(), "record-providers-"));
const plugins = join(scratch, "plugins");

async function terraform(directory, ...args) {
  const env = { ...process.env, CHECKPOINT_DISABLE: "1" };
  return (await promisify(execFile)("terraform", args, { cwd: directory, env, maxBuffer: 1 << 26 })).stdout;
}

async function prepare(name, source, program) {
  const executable = `terraform-provider-${name}`;
  link(join(TOOLS_BIN, executable), join(plugins, "registry.terraform.io", source, PLATFORM), executable);
  const directory = join(scratch, name);
  cpSync(join(CASES, name, program), directory, { recursive: true });
  await terraform(directory, "init", `-plugin-dir=${plugins}`);
  return directory;
}

function save(name, recording) {
  writeFileSync(join(CASES, name, "recorded.json"), `${JSON.stringify(recording, null, 1)}\n`);
}

/** The outputs after each step. A step's files are laid over those before. */
async function recordOutputs(name, source) {
  const directory = await prepare(name, source, "1");
  const steps = [];
  for (const step of ["1", "2"]) {
    cpSync(join(CASES, name, step), directory, { recursive: true });
    await terraform(directory, "apply", "-auto-approve");
    const outputs = Object.entries(JSON.parse(await terraform(directory, "output", "-json")));
    steps.push(Object.fromEntries(outputs.map(([key, { value }]) => [key, value])));
  }
  save(name, steps);
}

/** A planned value with "?" for what is unknown. */
function withUnknowns(value, unknown) {
  if (unknown === true) return "?";
  if (Array.isArray(value)) return value.map((item, index) => withUnknowns(item, unknown?.[index]));
  if (typeof value !== "object" || value === null) return value;
  const names = Object.keys({ ...value, ...unknown }).sort();
  return Object.fromEntries(names.map((name) => [name, withUnknowns(value[name], unknown?.[name])]));
}

/** The planned attributes of each resource, by address. */
async function recordOpenStack() {
  const directory = await prepare("openstack", "terraform-provider-openstack/openstack/3.4.0", "program");
  const cloud = await startOpenStack();
  await terraform(directory, "plan", "-out=plan", `-var=auth_url=${cloud.authUrl}`).finally(cloud.close);
  const { resource_changes: changes } = JSON.parse(await terraform(directory, "show", "-json", "plan"));
  save(
    "openstack",
    Object.fromEntries(
      changes.map(({ address, change }) => [address, withUnknowns(change.after, change.after_unknown)]),
    ),
  );
}

try {
  await recordOutputs("time", "hashicorp/time/0.14.2");
  await recordOutputs("echo", "test/echo/1.0.0");
  await recordOpenStack();
} finally {
  rmSync(scratch, { recursive: true });
}
