import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { launchOf } from "../../../src/packages/driven-package.ts";
import { drivenProvider } from "../../../src/packages/driver.ts";
import { Installation } from "../../../src/packages/installation.ts";
import type { Reach } from "../../../src/packages/obtain.ts";
import { upgradeProviders } from "../../../src/packages/upgrade.ts";
import { DiagnosticError } from "../../../src/syntax/diagnostic.ts";
import { type Files, temporaryDirectory, writeFiles } from "../../support/files.ts";
import { makeCertificate, startServer, type TestServer } from "../../support/module-servers.ts";
import {
  makeKey,
  NO_NETWORK,
  OTHER_PLATFORM,
  PLATFORM,
  publishProvider,
  type Release,
  sha256,
  zipOf,
} from "../../support/provider-servers.ts";
import { loadTree, told } from "../schema/program.ts";
import { scratchDirectory } from "../sources/machine.ts";

export const LOCK = "pulumi-hcl.providers.json";
export const EXECUTABLE = "terraform-provider-demo_v1";

/** A package whose executable holds this text, and its two hashes. */
export function build(text: string) {
  const zip = zipOf({ [EXECUTABLE]: text });
  return { zip, zh: `zh:${sha256(zip)}`, h1: `h1:${sha256(`${sha256(text)}  ${EXECUTABLE}\n`, "base64")}` };
}

export function requiring(source: string, version?: string): Files {
  const entry = `demo = { source = "${source}"${version ? `, version = "${version}"` : ""} }`;
  return { "main.tf": `terraform {\n  required_providers {\n    ${entry}\n  }\n}\n` };
}

/** Servers that end with the calling test file, and machines that trust them. */
export async function loopback() {
  const certificate = makeCertificate(scratchDirectory());
  const servers: TestServer[] = [];
  afterAll(() => {
    for (const server of servers) server.close();
  });
  const key = await makeKey();
  return {
    key,
    async start() {
      servers.push(await startServer(certificate));
      return servers.at(-1) as TestServer;
    },
    /** Publishes acme/demo, whose executable holds its version. */
    publish(registry: TestServer, version: string, changes: Partial<Release> = {}) {
      const zips = { [PLATFORM]: build(version).zip, [OTHER_PLATFORM]: build("other").zip };
      return publishProvider(registry, { name: "acme/demo", version, zips, key, ...changes });
    },
    machine: (files: Files, variables: Record<string, string> = {}) =>
      workstation(files, { SSL_CERT_FILE: certificate.file, ...variables }),
  };
}

/** A project whose directory is also the user's home. Each method is one run. */
function workstation(files: Files, variables: Record<string, string>) {
  const directory = temporaryDirectory(files);
  const environment: Record<string, string> = {
    HOME: directory,
    XDG_DATA_DIRS: directory,
    ...NO_NETWORK,
    ...variables,
  };
  const said: string[] = [];
  const progress = (line: string) => void said.push(line);
  const place = { projectDirectory: directory, programDirectory: directory, environment, progress };
  const cache = join(directory, ".pulumi", "hcl", "providers");

  async function settle(reach: Reach = "fetch", signal?: AbortSignal) {
    const installation = await Installation.read((await loadTree(directory)).tree, { ...place, signal }, []);
    const failures = await installation.obtain(reach);
    if (failures.length > 0) throw new DiagnosticError(failures);
    if (reach === "fetch") await installation.pin([]);
    return installation;
  }

  /** The text of the executable that would be run for each provider. */
  async function run(reach?: Reach) {
    const releases = (await settle(reach)).descriptors.flatMap((each) => drivenProvider(each) ?? []);
    const launches = await Promise.all(releases.map((release) => launchOf(release, place)));
    return launches.map(({ executable }) => readFileSync(executable, "utf8")).join(" ");
  }

  /** The files of the cache's entries, whole or not. */
  const cached = () =>
    (existsSync(cache) ? readdirSync(cache, { recursive: true, withFileTypes: true }) : [])
      .filter((entry) => entry.isFile() && !entry.parentPath.endsWith(".hashes"))
      .map((entry) => join(entry.parentPath, entry.name));

  return {
    directory,
    environment,
    place,
    said,
    settle,
    run,
    cached,
    write: (more: Files) => writeFiles(directory, more),
    read: (name: string) => readFileSync(join(directory, name), "utf8"),
    lock: () => JSON.parse(readFileSync(join(directory, LOCK), "utf8")),
    upgrade: async () => upgradeProviders([{ ...(await loadTree(directory)), directory }], place),
    /** The error of a run that must fail, point at the requirement and add nothing to the cache. */
    async failure() {
      const before = cached();
      const outcome = await run().catch((cause) => cause);
      expect(outcome).toBeInstanceOf(DiagnosticError);
      const [message] = told(outcome.diagnostics);
      expect(message).toMatch(/^3 «.*» Cannot install the Terraform provider /);
      expect(cached()).toEqual(before);
      return message;
    },
  };
}
