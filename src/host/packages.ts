import { existsSync } from "node:fs";
import { cp, mkdir, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Sent } from "../../proto/codec.ts";
import type {
  GeneratePackageRequest,
  GeneratePackageResponse,
  GetProgramDependenciesRequest,
  GetProgramDependenciesResponse,
  GetRequiredPackagesRequest,
  GetRequiredPackagesResponse,
  LinkRequest,
  LinkResponse,
  PackRequest,
  PackResponse,
} from "../../proto/generated/language.ts";
import { componentDirectories, PLUGIN_FILE_NAME } from "../component/layout.ts";
import type { LoadedProgram } from "../config/load.ts";
import { loadProgram } from "../config/load.ts";
import { sourceOfPackage } from "../packages/choose.ts";
import { Installation } from "../packages/installation.ts";
import { mainDirectory, readProject } from "../packages/project-file.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import { parseProviderSource } from "../packages/provider-source.ts";
import {
  BRIDGE,
  descriptorOfSchema,
  identityOfPackage,
  packageKey,
  printSdk,
  SDK_FILE_NAME,
} from "../packages/sdks.ts";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { buildTable, documentInMemory } from "../schema/index/document.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import { DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { type HostContext, locateProgram } from "./context.ts";

export async function getRequiredPackages(
  request: GetRequiredPackagesRequest,
  context: HostContext,
): Promise<Sent<typeof GetRequiredPackagesResponse>> {
  const place = locateProgram(request.info, context);
  const isComponent = isComponentPackage(place.programDirectory);
  const packages = new Map<string, PackageDescriptor>();
  const specs = new Map<string, readonly string[]>();
  for (const programDirectory of isComponent
    ? componentDirectories(place.programDirectory)
    : [place.programDirectory]) {
    const { installation, isSound } = await inspect({ ...place, programDirectory }, context);
    // A program with errors is left for Run to report, since they may be the cause.
    if ((installation.problems.length > 0 || !installation.isPinned) && (await isSound())) {
      if (installation.problems.length > 0) throw new DiagnosticError(installation.problems);
      await installation.pin([]);
    }
    installation.provideDriver();
    for (const parameters of installation.bridgeParameters) specs.set(parameters.join(" "), parameters);
    const { plugins } = installation.surroundings;
    // A provider of the driver whose version is open is not among these. Run chooses it, and can show its progress.
    for (const descriptor of installation.descriptors) {
      // For a component, the CLI loses the path of a plugin that it already has.
      if (isComponent && plugins.has(descriptor)) continue;
      // `pulumi install` would download a plugin that is on PATH, and then never run the download.
      if (!descriptor.parameterization && !descriptor.extension && plugins.isOnPath(descriptor.name)) continue;
      packages.set(packageKey(descriptor), descriptor);
    }
  }
  return {
    packages: Array.from(packages.values(), ({ downloadUrl, ...rest }) => ({
      ...rest,
      kind: "resource",
      server: downloadUrl,
    })),
    specs: Array.from(specs.values(), (parameters) => ({ source: BRIDGE, parameters })),
  };
}

function isComponentPackage(directory: string): boolean {
  return existsSync(join(directory, PLUGIN_FILE_NAME)) && !existsSync(join(directory, "Pulumi.yaml"));
}

export async function getProgramDependencies(
  request: GetProgramDependenciesRequest,
  context: HostContext,
): Promise<Sent<typeof GetProgramDependenciesResponse>> {
  const { installation } = await inspect(locateProgram(request.info, context), context);
  return { dependencies: installation.descriptors.map(identityOfPackage) };
}

export async function generatePackage({
  directory,
  schema,
  extraFiles,
}: GeneratePackageRequest): Promise<Sent<typeof GeneratePackageResponse>> {
  const bytes = Buffer.from(schema);
  const document = documentInMemory(bytes, buildTable(bytes, new Set()));
  const descriptor = descriptorOfSchema((name) => document.get("", name));
  for (const [name, content] of [...extraFiles, [SDK_FILE_NAME, printSdk(descriptor)] as const]) {
    await mkdir(dirname(join(directory, name)), { recursive: true });
    await writeFile(join(directory, name), content);
  }
  return {};
}

export async function pack({
  packageDirectory,
  destinationDirectory,
}: PackRequest): Promise<Sent<typeof PackResponse>> {
  const artifactPath = join(destinationDirectory, `${basename(packageDirectory)}.sdk`);
  await cp(packageDirectory, artifactPath, { recursive: true });
  return { artifactPath };
}

/**
 * Answers the engine's Link. The packages are in `sdks/` by now, so it only pins versions, and tells how to require
 * those that the program does not use yet.
 */
export async function link(request: LinkRequest, context: HostContext): Promise<Sent<typeof LinkResponse>> {
  const linked = request.packages.flatMap((each) =>
    each.package && each.package.name !== "pulumi" ? each.package : [],
  );
  if (linked.length === 0) return {};
  const place = locateProgram(request.info, context);
  // This one call names the project's directory as the program's, whatever `main` says.
  const programDirectory = mainDirectory(place.projectDirectory, await readProject(place.projectDirectory, /\bmain\b/));
  const { installation, isSound } = await inspect({ ...place, programDirectory }, context);
  if (await isSound()) await installation.pin([]);
  const used = new Set(installation.descriptors.map((descriptor) => identityOfPackage(descriptor).name));
  const entries = linked
    .filter((descriptor) => !used.has(identityOfPackage(descriptor).name))
    .map(requiredProviderEntry);
  if (entries.length === 0) return {};
  const lines = ["pulumi {", "  required_providers {", ...entries.map((entry) => `    ${entry}`), "  }", "}"];
  return { importInstructions: `To use it, add this to your program:\n\n${lines.join("\n")}\n` };
}

function requiredProviderEntry(descriptor: PackageDescriptor): string {
  const { name } = identityOfPackage(descriptor);
  const source = parseProviderSource(sourceOfPackage(descriptor) ?? name, "pulumi");
  return `${name} = { source = "${source?.text ?? `pulumi/${name}`}" }`;
}

/** These calls come with no stack, so variables that have no default are unknown. */
async function inspect(
  place: ProjectPlace,
  { environment, signal }: HostContext,
): Promise<{ installation: Installation; isSound(): Promise<boolean> }> {
  const modules = openModuleResolver({ projectDirectory: place.projectDirectory, environment, signal });
  const load = (skipsChecks: boolean): Promise<LoadedProgram> =>
    loadProgram({
      directory: place.programDirectory,
      mode: "inspect",
      environment,
      resolveRemote: modules.resolve,
      skipsChecks,
    });
  const { tree, diagnostics } = await load(true);
  const installation = await Installation.read(tree, place, diagnostics);
  // Run then takes the same modules, whose providers these are.
  await modules.saveLock();
  return { installation, isSound: async () => !hasErrors(diagnostics) && !hasErrors((await load(false)).diagnostics) };
}
