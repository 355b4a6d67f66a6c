import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { generateProject } from "../../../src/pcl/from-pcl/project.ts";
import { projectToPcl } from "../../../src/pcl/to-pcl/project.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { placeOf } from "../../../src/syntax/source.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { FakeSchemas } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "../schema/packages.ts";

const STASH = { inputProperties: { input: { $ref: "pulumi.json#/Any" } } };
const OUTPUTS = { properties: { ...STASH.inputProperties, output: STASH.inputProperties.input } };
const BUILT_IN = { name: "pulumi", resources: { "pulumi:index:Stash": { ...STASH, ...OUTPUTS } } };

export const schemas = new FakeSchemas([CLOUD, NATIVE, BUILT_IN], [NIMBUS]);
const environment = { PULUMI_HOME: temporaryDirectory() };

export function settingsFor(directory: string) {
  return {
    projectDirectory: directory,
    programDirectory: directory,
    environment,
    schemas,
    signal: new AbortController().signal,
  };
}

export function describe({ range, summary, detail }: Diagnostic) {
  return `${range ? placeOf(range) : ""}: ${summary}: ${detail}`;
}

/** A string stands for main.hcl. */
export async function toPcl(given: Files | string, { instanceOptions = false } = {}) {
  const source = temporaryDirectory(typeof given === "string" ? { "main.hcl": given } : given);
  const directory = temporaryDirectory();
  const places = { targetDirectory: directory, outputDirectory: join(source, "out"), projectFile: undefined };
  const diagnostics = await projectToPcl({ ...settingsFor(source), ...places, instanceOptions });
  const names = readdirSync(directory, { recursive: true, encoding: "utf8" }).sort();
  const paths = names.filter((name) => statSync(join(directory, name)).isFile());
  const files = Object.fromEntries(paths.map((name) => [name, readFileSync(join(directory, name), "utf8")]));
  return { source, directory, files, main: files["main.pp"] ?? "", diagnostics, messages: diagnostics.map(describe) };
}

/** Turns PCL into HCL in its own directory. */
export async function regenerate(directory: string) {
  const places = { sourceDirectory: directory, targetDirectory: directory };
  return generateProject({ ...places, settings: { name: "test" }, sdks: [], schemas, environment, strict: false });
}

export async function deploy(directory: string, config: Record<string, string> = {}) {
  const monitor = new FakeMonitor();
  const keyed = new Map(Object.entries(config).map(([key, text]) => [`test:${key}`, text]));
  const { failed, diagnostics } = await runProgram(
    monitor.settings(directory, { config: keyed, environment, schemas }),
  );
  if (failed) throw new Error(renderDiagnostics(diagnostics));
  return monitor;
}
