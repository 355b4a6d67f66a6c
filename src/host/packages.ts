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
  ProgramInfo,
} from "../../proto/generated/language.ts";
import { loadProgram } from "../config/load.ts";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { buildTable, documentInMemory } from "../schema/index/document.ts";
import { Installation } from "../schema/install/installation.ts";
import { parseProviderSource } from "../schema/install/provider-source.ts";
import {
  BRIDGE,
  bridgedProvider,
  descriptorOfSchema,
  identityOfPackage,
  printSdk,
  SDK_FILE_NAME,
} from "../schema/install/sdks.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import { DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { type HostContext, locateProgram } from "./context.ts";

export async function getRequiredPackages(
  request: GetRequiredPackagesRequest,
  context: HostContext,
): Promise<Sent<typeof GetRequiredPackagesResponse>> {
  const { installation, isSound } = await inspect(request.info, context);
  const choices = installation.requirements.all.map((requirement) => installation.choiceFor(requirement));
  const problems = choices.flatMap((choice) => (choice.kind === "impossible" ? choice.problem : []));
  // A program with errors is left for Run to report, since they may be the cause.
  if (isSound && problems.length > 0) throw new DiagnosticError(problems);
  if (isSound) await installation.pin([]);
  return {
    packages: installation.descriptors.map(({ name, version, downloadUrl, parameterization, extension }) => ({
      kind: "resource",
      name,
      version,
      server: downloadUrl,
      parameterization,
      extension,
    })),
    specs: choices.flatMap((choice) =>
      choice.kind === "uninstalled" ? { source: BRIDGE, parameters: choice.parameters } : [],
    ),
  };
}

export async function getProgramDependencies(
  request: GetProgramDependenciesRequest,
  context: HostContext,
): Promise<Sent<typeof GetProgramDependenciesResponse>> {
  const { installation } = await inspect(request.info, context);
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

/** The packages are in `sdks/` by now, which is all that a program needs. */
export async function link(request: LinkRequest, context: HostContext): Promise<Sent<typeof LinkResponse>> {
  const linked = request.packages.flatMap((each) =>
    each.package && each.package.name !== "pulumi" ? each.package : [],
  );
  if (linked.length === 0) return {};
  const { installation, isSound } = await inspect(request.info, context);
  if (isSound) await installation.pin([]);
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
  const source = parseProviderSource(bridgedProvider(descriptor)?.source ?? name, "pulumi");
  return `${name} = { source = "${source?.text ?? `pulumi/${name}`}" }`;
}

/** These calls come with no stack, so variables that have no default are unknown. */
async function inspect(
  info: ProgramInfo | undefined,
  { environment, signal }: HostContext,
): Promise<{ installation: Installation; isSound: boolean }> {
  const place = locateProgram(info, environment);
  const modules = openModuleResolver({ projectDirectory: place.projectDirectory, environment, signal });
  const { tree, diagnostics } = await loadProgram({
    directory: place.programDirectory,
    mode: "inspect",
    environment,
    context: { baseDirectory: place.programDirectory, preview: true, startedAt: new Date() },
    resolveRemote: modules.resolve,
  });
  const installation = await Installation.read(tree, place, diagnostics);
  // Run then takes the same modules, whose providers these are.
  await modules.saveLock();
  return { installation, isSound: !hasErrors(diagnostics) };
}
