// Installs the emulators of S3 and Azure Storage into .tools, at the versions pinned in tools/emulators.
import { spawn } from "node:child_process";
import { cpSync, existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fail, ROOT } from "./project.mjs";

const PIP = "-m pip install --quiet --no-deps --no-compile --disable-pip-version-check --root-user-action=ignore";
const NPM = "ci --global=false --location=project --ignore-scripts --prefer-offline --no-audit --no-fund --silent";

/** Each command runs in a copy of the emulator's folder in tools/emulators. */
const EMULATORS = {
  moto: { pins: "requirements.txt", command: `python3 ${PIP} --target . --requirement requirements.txt` },
  azurite: { pins: "package-lock.json", command: `npm ${NPM} --prefix .` },
};

export const EMULATOR_NAMES = Object.keys(EMULATORS);

export function emulatorDirectory(name) {
  return join(ROOT, ".tools", name);
}

function sourceOf(name) {
  return join(ROOT, "tools", "emulators", name);
}

function isUpToDate(name) {
  const [installed, pinned] = [emulatorDirectory(name), sourceOf(name)].map((each) => join(each, EMULATORS[name].pins));
  return existsSync(installed) && readFileSync(installed).equals(readFileSync(pinned));
}

/** Starts the installers before it returns, so they run while the caller blocks on other work. */
export function installEmulators(names) {
  return Promise.all(names.filter((name) => !isUpToDate(name)).map(install));
}

async function install(name) {
  console.log(`Installing ${name} meanwhile, once. It takes about 20 seconds.`);
  // An interrupted install must not leave something that looks finished.
  const partial = join(ROOT, ".tools", `.${name}.${process.pid}`);
  cpSync(sourceOf(name), partial, { recursive: true });
  const [program, ...args] = EMULATORS[name].command.split(" ");
  const problem = await new Promise((resolve) => {
    spawn(program, args, { cwd: partial, stdio: ["ignore", "inherit", "inherit"] })
      .on("error", (cause) => resolve(`${program} could not be run: ${cause.message}`))
      .on("exit", (code) => resolve(code === 0 ? undefined : `${program} failed`));
  });
  rmSync(problem ? partial : emulatorDirectory(name), { recursive: true, force: true });
  if (problem) fail(`Could not install ${name}: ${problem}.`);
  renameSync(partial, emulatorDirectory(name));
}
