// Applies test/cases/state with terraform and keeps the state file, so that the tests of importing need no terraform.
// Run it after changing that program: node tools/record-state.mjs
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { link, ROOT, run, TOOLS_BIN } from "./project.mjs";

const CASE = join(ROOT, "test", "cases", "state");
const STATE = "terraform.tfstate";

const root = mkdtempSync(join(tmpdir(), "record-state-"));
try {
  const cwd = join(root, "program");
  const plugins = join(root, "plugins");
  const platform = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;
  const directory = join(plugins, "registry.terraform.io", "hashicorp", "time", "0.14.2", platform);
  link(join(TOOLS_BIN, "terraform-provider-time"), directory, "terraform-provider-time");
  cpSync(CASE, cwd, { recursive: true, filter: (path) => !path.endsWith(STATE) });

  const env = { ...process.env, CHECKPOINT_DISABLE: "1", TF_VAR_password: "made-up-password" };
  run("terraform", ["init", "-no-color", `-plugin-dir=${plugins}`], { cwd, env });
  run("terraform", ["apply", "-no-color", "-auto-approve"], { cwd, env });
  cpSync(join(cwd, STATE), join(CASE, STATE));
} finally {
  rmSync(root, { recursive: true });
}
