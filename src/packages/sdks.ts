import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { PackageDescriptor, Parameterization } from "../schema/descriptor.ts";
import type { ParameterizationSpec, PluginSpec } from "../schema/spec.ts";
import { readOptionalText } from "../sources/files.ts";
import { member, parseJson, textMember } from "../sources/json.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";

// An HCL "SDK" is one file, `sdks/<package>/hcl.sdk.json`, in the format of the official Go host.

export const SDK_FILE_NAME = "hcl.sdk.json";
export const BRIDGE = "terraform-provider";

export interface Sdk {
  readonly descriptor: PackageDescriptor;
  /** Absolute. */
  readonly directory: string;
}

/** The name and version that programs know a package by, which for a parameterized one are not its plugin's. */
export function identityOfPackage(descriptor: PackageDescriptor): PluginSpec {
  const { name, version } = descriptor.extension ?? descriptor.parameterization ?? descriptor;
  return { name, version };
}

/** What the bridge is told to run: a provider from a registry, or a binary. */
export function bridgedProvider(descriptor: PackageDescriptor): { source?: string; path?: string } | undefined {
  if (descriptor.name !== BRIDGE || !descriptor.parameterization) return undefined;
  const parameter = parseJson(Buffer.from(descriptor.parameterization.value).toString());
  return { source: textMember(parameter, "remote", "url"), path: textMember(parameter, "local", "path") };
}

/** Of two that are in directories of the same name, the earlier root's is kept. */
export async function readSdks(roots: readonly string[]): Promise<Sdk[]> {
  const sdks = new Map<string, Sdk>();
  for (const root of new Set(roots)) {
    const names = await readdir(join(root, "sdks")).catch((): string[] => []);
    for (const name of names.sort()) {
      const directory = join(root, "sdks", name);
      const descriptor = sdks.has(name) ? undefined : await readSdk(directory);
      if (descriptor) sdks.set(name, { descriptor, directory });
    }
  }
  return [...sdks.values()];
}

/** Undefined for a directory that holds no SDK of ours. */
export async function readSdk(directory: string): Promise<PackageDescriptor | undefined> {
  const path = join(directory, SDK_FILE_NAME);
  const text = await readOptionalText(path);
  if (text === undefined) return undefined;
  const document = parseJson(text);
  const name = textMember(document, "Name");
  const parameterization = readParameterization(member(document, "Parameterization"));
  const extension = readParameterization(member(document, "ExtensionParameterization"));
  if (!name || parameterization === "invalid" || extension === "invalid") {
    const hint = "Restore it from version control, or delete its directory and run `pulumi install`.";
    throw new DiagnosticError(
      error("Damaged package description", `${path} does not describe a package.`, undefined, hint),
    );
  }
  const version = textMember(document, "Version") || undefined;
  const downloadUrl = textMember(document, "PluginDownloadURL") || undefined;
  return { name, version, downloadUrl, parameterization, extension };
}

function readParameterization(document: unknown): Parameterization | "invalid" | undefined {
  if (document === null || document === undefined) return undefined;
  const name = textMember(document, "Name");
  const version = textMember(document, "Version");
  return name && version ? { name, version, value: decode(textMember(document, "Value")) } : "invalid";
}

export function printSdk(descriptor: PackageDescriptor): string {
  const print = (parameter: Parameterization | undefined): object | null =>
    parameter
      ? { Name: parameter.name, Version: parameter.version, Value: Buffer.from(parameter.value).toString("base64") }
      : null;
  const document = {
    Name: descriptor.name,
    Kind: "resource",
    Version: descriptor.version ?? null,
    PluginDownloadURL: descriptor.downloadUrl ?? "",
    Checksums: null,
    Parameterization: print(descriptor.parameterization),
    ExtensionParameterization: print(descriptor.extension),
    source: bridgedProvider(descriptor)?.source,
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** The same for every descriptor of one package. */
export function packageKey(descriptor: PackageDescriptor): string {
  return printSdk({ ...descriptor, downloadUrl: undefined });
}

/** `get` reads a top-level member of a package's schema. */
export function descriptorOfSchema(get: <T>(name: string) => T | undefined): PackageDescriptor {
  const own = { name: get<string>("name") ?? "", version: get<string>("version")?.replace(/^v/, "") || undefined };
  const downloadUrl = get<string>("pluginDownloadURL") || undefined;
  const extension = get<ParameterizationSpec>("extensionParameterization");
  const spec = extension ?? get<ParameterizationSpec>("parameterization");
  if (!spec) return { ...own, downloadUrl };
  const { parameterization: inner, ...base } = spec.baseProvider;
  const parameter = parameterizationOf(own, spec.parameter);
  if (!extension) return { ...base, downloadUrl, parameterization: parameter };
  const parameterization = inner && parameterizationOf(base, inner.parameter);
  return { ...(inner?.basePlugin ?? base), downloadUrl, parameterization, extension: parameter };
}

function parameterizationOf({ name, version = "0.0.0" }: PluginSpec, base64: string | undefined): Parameterization {
  return { name, version, value: decode(base64) };
}

function decode(base64: string | undefined): Uint8Array {
  return Buffer.from(base64 ?? "", "base64");
}
