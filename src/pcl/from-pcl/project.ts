// A whole project on disk: the program, Pulumi.yaml and sdks/.

import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join, posix, sep } from "node:path";
import { DRIVER } from "../../packages/driver.ts";
import { identityOfPackage, printSdk, readSdk, SDK_FILE_NAME } from "../../packages/sdks.ts";
import type { PackageDescriptor } from "../../schema/descriptor.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../../syntax/diagnostic.ts";
import type { SourceFile } from "../../syntax/source.ts";
import { type GenerateOptions, generate } from "./generate.ts";

export interface ProjectOptions extends Pick<GenerateOptions, "schemas" | "environment" | "strict"> {
  /** Where the program's `.pp` files are. */
  readonly sourceDirectory: string;
  readonly targetDirectory: string;
  /** The content of `Pulumi.yaml`. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** The directories of SDKs that the project is to use. */
  readonly sdks: readonly string[];
}

/** Writes an HCL project made from a PCL program. Writes nothing after an error. */
export async function generateProject(options: ProjectOptions): Promise<readonly Diagnostic[]> {
  const { sourceDirectory, targetDirectory, settings } = options;
  const main = typeof settings.main === "string" ? settings.main.replaceAll(sep, "/") : ".";
  const given = await Promise.all(options.sdks.map(readSdk));
  const { files, packages, diagnostics } = await generate({
    ...options,
    read: (directory) => readSources(sourceDirectory, directory),
    project: {
      directory: targetDirectory,
      pathToProject: posix.relative(posix.join("/", main), "/"),
      packages: given.filter((descriptor) => descriptor !== undefined),
    },
  });
  if (hasErrors(diagnostics)) return diagnostics;
  const contents = new Map([
    ["Pulumi.yaml", await projectFile(settings)],
    ...Array.from(files, ([path, text]) => [posix.join(main, path), text] as const),
    ...packages.filter(needsSdk).map((each) => [sdkPath(each), printSdk(each)] as const),
  ]);
  const outside = [...contents.keys()].find((path) => path.startsWith("../") || posix.isAbsolute(path));
  if (outside !== undefined) {
    const hint = "Keep the program and its components inside the project's directory.";
    return [...diagnostics, error("File outside the project", `${outside} would be written.`, undefined, hint)];
  }
  for (const [path, text] of contents) {
    await mkdir(dirname(join(targetDirectory, path)), { recursive: true });
    await writeFile(join(targetDirectory, path), text);
  }
  return diagnostics;
}

/** `AdditionalKeys` is where the CLI keeps what only the former runtime read, such as a YAML program. */
async function projectFile({
  name,
  runtime: _,
  AdditionalKeys: __,
  ...others
}: ProjectOptions["settings"]): Promise<string> {
  const { stringify } = await import("yaml");
  // The CLI's parser takes an unquoted date for a timestamp, as YAML 1.1 does.
  return stringify({ name, runtime: "hcl", ...others }, { compat: "yaml-1.1" });
}

/** Whether `required_providers` says too little to get the package. */
function needsSdk({ name, parameterization, extension, downloadUrl }: PackageDescriptor): boolean {
  return name !== DRIVER && Boolean(parameterization ?? extension ?? downloadUrl);
}

function sdkPath(descriptor: PackageDescriptor): string {
  return posix.join("sdks", identityOfPackage(descriptor).name, SDK_FILE_NAME);
}

async function readSources(root: string, directory: string): Promise<SourceFile[]> {
  const names = await readdir(join(root, directory)).catch((cause: NodeJS.ErrnoException): string[] => {
    if (cause.code === "ENOENT" && directory !== ".") return [];
    throw cause;
  });
  const files: SourceFile[] = [];
  for (const name of names.filter((each) => each.endsWith(".pp")).sort()) {
    const path = join(root, directory, name);
    const { file, diagnostics } = decodeSource(await readFile(path), posix.join(directory, name), path);
    if (!file) throw new DiagnosticError(diagnostics);
    files.push(file);
  }
  return files;
}
