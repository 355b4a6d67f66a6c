// Records what `terraform test` makes of the suites in test/cases/suites, with the toolchain's providers.
//
//   node tools/record-suites.mjs [name...]
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { verdictsIn } from "../test/support/verdicts.mjs";
import { link, ROOT, TOOLS_BIN } from "./project.mjs";

const CASES = join(ROOT, "test", "cases", "suites");
const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;
const PROVIDERS = {
  time: "hashicorp/time/0.14.2",
  probe: "acme/probe/1.0.0",
  openstack: "terraform-provider-openstack/openstack/3.4.0",
};
const scratch = mkdtempSync(join(tmpdir(), "record-suites-"));
const plugins = join(scratch, "plugins");

function record(name) {
  const path = join(CASES, `${name}.json`);
  const suite = JSON.parse(readFileSync(path, "utf8"));
  const { files, args = [], env } = suite;
  const cwd = join(scratch, name);
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), text);
  }
  const options = { cwd, env: { ...process.env, CHECKPOINT_DISABLE: "1", ...env }, encoding: "utf8" };
  const testDirectory = args.filter((arg) => arg.startsWith("-test-directory"));
  const init = spawnSync("terraform", ["init", "-no-color", `-plugin-dir=${plugins}`, ...testDirectory], options);
  if (init.error) throw init.error;
  const { status, stdout } = spawnSync("terraform", ["test", "-json", ...args], options);
  // Shown so that a suite which fails for a reason that its writer did not mean can be noticed.
  const errors = new Set(stdout.match(/(?<="@message":"Error: )[^"]*/g));
  console.log(`${name}: ${[...errors].join("; ")}`);
  writeFileSync(path, `${JSON.stringify({ ...suite, expect: { code: status, ...verdictsIn(stdout) } }, null, 1)}\n`);
}

try {
  for (const [name, source] of Object.entries(PROVIDERS)) {
    const executable = `terraform-provider-${name}`;
    link(join(TOOLS_BIN, executable), join(plugins, "registry.terraform.io", source, PLATFORM), executable);
  }
  const names = process.argv.slice(2);
  for (const name of names.length > 0 ? names : readdirSync(CASES).map((file) => basename(file, ".json"))) record(name);
} finally {
  rmSync(scratch, { recursive: true });
}
