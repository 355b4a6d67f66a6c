// Installs Debian's Neovim into .tools, for the test of the editor server.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail, ROOT } from "./project.mjs";

export const NEOVIM = join(ROOT, ".tools", "neovim", "nvim");

export function hasDebianPackages() {
  return spawnSync("apt-get", ["--version"]).status === 0;
}

/** Starts the installer before it returns, so it runs while the caller blocks on other work. */
export async function installNeovim() {
  if (existsSync(NEOVIM) || !hasDebianPackages()) return;
  console.log("Installing Neovim meanwhile, once. It takes about 10 seconds.");
  // An interrupted install must not leave something that looks finished.
  const partial = join(ROOT, ".tools", `.neovim.${process.pid}`);
  const [code] = await once(spawn("sh", [join(ROOT, "tools", "neovim.sh"), partial], { stdio: "inherit" }), "exit");
  rmSync(code === 0 ? dirname(NEOVIM) : partial, { recursive: true, force: true });
  if (code !== 0) fail("Could not install Neovim.");
  renameSync(partial, dirname(NEOVIM));
}
