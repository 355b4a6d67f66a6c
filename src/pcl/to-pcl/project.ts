// A whole project on disk: the program, Pulumi.yaml, and the files that the program may read.
import { copyFile, mkdir, readdir, readFile, realpath, stat, writeFile } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { distinct } from "../../check/distinct.ts";
import type { InspectSettings } from "../../runtime/load.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { withProgram } from "../open-program.ts";
import { convertProgram } from "./program.ts";
import type { ConversionSettings } from "./scope.ts";

export interface ToPclOptions extends InspectSettings, Pick<ConversionSettings, "instanceOptions"> {
  /** `Pulumi.yaml`, if there is one. */
  readonly projectFile: string | undefined;
  /** Takes the PCL. */
  readonly targetDirectory: string;
  /** Where the CLI will put the project that it makes from the PCL. It may lie inside the source. */
  readonly outputDirectory: string | undefined;
}

/** What belongs to HCL or Terraform. State and variable files may hold secrets. */
const LEFT_BEHIND = [
  /\.(?:hcl|tf|tofu|tfvars|tftest)(?:\.json)?$/i,
  /\.tfstate\b|\.tfplan$|\.pp$/i,
  /^\.(?:git|terraform|pulumi)$/,
  /^Pulumi(?:Plugin)?\.(?:ya?ml|json)$/,
  /^pulumi-hcl\b.*\block\b/,
];

/** Writes the PCL for an HCL project into `targetDirectory`. Writes nothing after an error. */
export async function projectToPcl(options: ToPclOptions): Promise<readonly Diagnostic[]> {
  const { programDirectory, projectDirectory, targetDirectory } = options;
  const pathToProject = relative(programDirectory, projectDirectory).replaceAll(sep, "/");
  const { result, diagnostics: all } = await withProgram(options, {}, (program, found) =>
    convertProgram(program, { pathToProject, instanceOptions: options.instanceOptions }, found),
  );
  // A module is converted once for each call of it.
  const diagnostics = distinct(all);
  if (!result) return diagnostics;

  await mkdir(targetDirectory, { recursive: true });
  const unwanted = [targetDirectory, options.outputDirectory ?? [], join(projectDirectory, "sdks")].flat();
  const skipped = await Promise.all(unwanted.map((path) => realpath(path).catch(() => path)));
  await copyFiles(programDirectory, targetDirectory, skipped);
  for (const [directory, path] of result.outsideDirectories)
    await copyFiles(directory, join(targetDirectory, path), skipped);
  for (const name of await readdir(projectDirectory)) {
    if (/^Pulumi\..+\.ya?ml$/.test(name)) await copyFile(join(projectDirectory, name), join(targetDirectory, name));
  }
  for (const [path, text] of result.files) {
    await mkdir(dirname(join(targetDirectory, path)), { recursive: true });
    await writeFile(join(targetDirectory, path), text);
  }
  if (options.projectFile)
    await writeFile(join(targetDirectory, "Pulumi.yaml"), await projectSettings(options.projectFile));
  return diagnostics;
}

/** The CLI sets the runtime, and takes the PCL from the top of the project. */
async function projectSettings(path: string): Promise<string> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(await readFile(path, "utf8"));
  document.delete("main");
  return document.toString();
}

/** Links are followed, except into a directory that the copy is already inside of. */
async function copyFiles(from: string, to: string, skipped: readonly string[]): Promise<void> {
  const inside = [...skipped, await realpath(from)];
  for (const name of await readdir(from)) {
    const source = join(from, name);
    const found = LEFT_BEHIND.some((pattern) => pattern.test(name))
      ? undefined
      : await stat(source).catch(() => undefined);
    if (found?.isDirectory() && !inside.includes(await realpath(source)))
      await copyFiles(source, join(to, name), inside);
    if (!found?.isFile()) continue;
    await mkdir(to, { recursive: true });
    await copyFile(source, join(to, name));
  }
}
