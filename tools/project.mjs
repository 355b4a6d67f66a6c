// The scripts that run before `npm ci` import this file, so it uses nothing but Node.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const TOOLS_BIN = join(ROOT, ".tools", "bin");
export const manifest = readJson(join(ROOT, "package.json"));

export function readJson(file) {
  return JSON.parse(readFileSync(file, "utf8"));
}

export function isMain(meta) {
  return existsSync(process.argv[1] ?? "") && realpathSync(process.argv[1]) === fileURLToPath(meta.url);
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Runs a command in the root of the checkout, and exits if it fails. */
export function run(command, args, options = {}) {
  const { error, status } = spawnSync(command, args, { cwd: ROOT, stdio: "inherit", ...options });
  if (error) fail(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function buildProduct() {
  run(process.execPath, ["tools/build.mjs"]);
}

/** Makes or replaces a symbolic link, atomically. */
export function link(target, directory, name) {
  mkdirSync(directory, { recursive: true });
  const temporary = join(directory, `.${name}.${process.pid}`);
  symlinkSync(target, temporary);
  renameSync(temporary, join(directory, name));
}
