import type { RunSettings } from "../../../src/runtime/core/run-settings.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { placeOf } from "../../../src/syntax/source.ts";
import { FakeMonitor, type FakeOptions } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { nameOf } from "../../support/project.ts";

/** Runs `main.hcl`, or some files, against a fake engine. */
export async function run(files: string | Files, options: FakeOptions = {}, settings: Partial<RunSettings> = {}) {
  const monitor = new FakeMonitor(options);
  const directory = temporaryDirectory(typeof files === "string" ? { "main.hcl": files } : files);
  const { diagnostics, failed } = await runProgram(monitor.settings(directory, settings));
  return {
    monitor,
    failed,
    diagnostics,
    problems: diagnostics.map(({ summary, range }) => `${range && placeOf(range)}: ${summary}`).sort(),
    names: monitor.registrations.slice(1).map(({ name }) => name),
    dependenciesOf: (name: string) => monitor.registration(name).dependencies?.map(nameOf).sort(),
  };
}
