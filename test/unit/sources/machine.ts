import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { LOCK_FILE_NAME } from "../../../src/sources/lock-file.ts";
import { openModuleResolver } from "../../../src/sources/resolver.ts";
import type { ResolverOptions } from "../../../src/sources/resolver-options.ts";
import { DiagnosticError } from "../../../src/syntax/diagnostic.ts";

/** Removed when the calling test file has run. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "pulumi-hcl-sources-"));
  afterAll(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export function callOf(source: string, version?: string) {
  const text = `module "net" {\n  source = "${source}"\n}\n`;
  const range = { file: { name: "main.hcl", text }, start: text.indexOf('= "') + 2, end: text.length - 3 };
  return { path: ["net"], rootDirectory: tmpdir(), source, version, range };
}

/** A home directory with an empty cache, and a project. Each method is one run. */
export function machine(scratch: string, variables: Record<string, string> = {}, project?: string) {
  const home = mkdtempSync(join(scratch, "home-"));
  const projectDirectory = project ?? join(home, "project");
  mkdirSync(projectDirectory, { recursive: true });
  const environment = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1", ...variables };
  const open = (options: Partial<ResolverOptions> = {}) =>
    openModuleResolver({ projectDirectory, environment, signal: new AbortController().signal, ...options });
  const install = async (source: string, version?: string, options?: Partial<ResolverOptions>) => {
    const resolver = open(options);
    const fetched = await resolver.resolve({ ...callOf(source, version), rootDirectory: projectDirectory });
    await resolver.saveLock();
    return fetched;
  };
  const lockFile = join(projectDirectory, LOCK_FILE_NAME);
  return {
    home,
    projectDirectory,
    lockFile,
    cache: join(home, ".pulumi", "modules"),
    open,
    install,
    pins: () => JSON.parse(readFileSync(lockFile, "utf8")).modules,
    /** The text of the module's `main.tf`. */
    read: async (...args: Parameters<typeof install>) =>
      readFileSync(join((await install(...args)).directory, "main.tf"), "utf8"),
    async failure(...args: Parameters<typeof install>) {
      const outcome = await install(...args).catch((cause) => cause);
      expect(outcome).toBeInstanceOf(DiagnosticError);
      const [diagnostic] = (outcome as DiagnosticError).diagnostics;
      expect(diagnostic?.detail).toContain("module.net");
      expect(diagnostic?.range?.file.name).toBe("main.hcl");
      return diagnostic;
    },
    /** The names and contents of all files. */
    everything: () =>
      readdirSync(home, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => `${entry.name}\n${readFileSync(join(entry.parentPath, entry.name), "latin1")}`)
        .join("\n"),
  };
}
