// Runs `npm ci` unless node_modules already matches the lock file.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isMain, ROOT, readJson, run } from "./project.mjs";

export function installDependencies() {
  const locked = Object.entries(readJson(join(ROOT, "package-lock.json")).packages);
  const record = join(ROOT, "node_modules", ".package-lock.json");
  const installed = existsSync(record) ? readJson(record).packages : {};
  if (locked.every(([path, { version, optional }]) => !path || optional || installed[path]?.version === version))
    return;
  console.log("Installing the development dependencies.");
  // `npm install --global <git URL>` comes through here, and would pass its --global on.
  const local = ["--global=false", "--location=project", "--prefix", ROOT];
  run("npm", ["ci", ...local, "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"]);
}

if (isMain(import.meta)) installDependencies();
