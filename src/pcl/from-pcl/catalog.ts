// The packages that a PCL program uses, each at one version.
import compareVersions from "semver/functions/compare.js";
import validVersion from "semver/functions/valid.js";
import type { PackageLibrary } from "../../packages/library.ts";
import { identityOfPackage } from "../../packages/sdks.ts";
import type { PackageDescriptor } from "../../schema/descriptor.ts";
import type { Package } from "../../schema/package.ts";
import type { ResourceShape } from "../../schema/shape.ts";
import { type Diagnostic, DiagnosticError, error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { asKeyName, asLiteralString } from "../../syntax/static.ts";
import type { Expression } from "../../syntax/tree.ts";
import {
  attributesOf,
  type BlockDeclaration,
  type Declaration,
  declarationsOf,
  expressionsIn,
  literalOf,
  nestedBlock,
  type PclModule,
} from "./program.ts";

const BUILT_IN_PACKAGE = "pulumi";

/** A program's packages by name. One whose schema could not be loaded is missing. */
export type Catalog = ReadonlyMap<string, Package>;

export interface CatalogOptions {
  readonly library: PackageLibrary;
  /** The packages that the project has been given already. */
  readonly given: readonly PackageDescriptor[];
  readonly report: (problem: Diagnostic) => void;
}

interface Use {
  readonly name: string;
  /** Of a `version` option. */
  readonly version: string | undefined;
  readonly range: Range;
}

export async function loadCatalog(modules: readonly PclModule[], options: CatalogOptions): Promise<Catalog> {
  const declarations = modules.flatMap(declarationsOf);
  const declared = declarations.flatMap((each) => (each.kind === "package" ? [readPackageBlock(each)] : []));
  const known = new Map([...options.given, ...declared].map((each) => [identityOfPackage(each).name, each]));
  const usesByName = new Map<string, Use[]>();
  for (const use of declarations.flatMap(usesIn)) {
    if (!usesByName.get(use.name)?.push(use)) usesByName.set(use.name, [use]);
  }
  const catalog = new Map<string, Package>();
  for (const [name, uses] of usesByName) {
    try {
      catalog.set(name, await load(choose(name, uses, known.get(name)), options.library));
    } catch (cause) {
      const detail = `The schema of ${name} could not be loaded: ${cause instanceof Error ? cause.message : cause}`;
      options.report(error("Package not available", detail, uses[0]?.range));
    }
  }
  return catalog;
}

/** The name of the package that a token belongs to, which for `pulumi:providers:aws` is `aws`. */
export function packageOf(token: string): string {
  const [first = "", module, member = ""] = token.split(":");
  return first === BUILT_IN_PACKAGE && module === "providers" ? member : first;
}

/** The shape of the resource with this token, which must be spelled as in the schema. */
export function resourceShapeOf(catalog: Catalog, token: string): ResourceShape | undefined {
  return catalog.get(packageOf(token))?.resourceByToken(token);
}

/** The names of the packages that a module uses itself, in order. */
export function packagesUsedBy(module: PclModule): string[] {
  const names = declarationsOf(module).flatMap((declaration) => usesIn(declaration).map(({ name }) => name));
  return [...new Set(names)].filter((name) => name !== BUILT_IN_PACKAGE).sort();
}

/** Only the schema says whether a parameter replaces its plugin's package or extends it. */
async function load(descriptor: PackageDescriptor, library: PackageLibrary): Promise<Package> {
  const loaded = await library.load(descriptor);
  if (!descriptor.parameterization || descriptor.extension || !loaded.isExtension) return loaded;
  return library.load({ ...descriptor, parameterization: undefined, extension: descriptor.parameterization });
}

/** The newest version that anything asks for. A use that asks for none takes the known one, or else the latest. */
function choose(name: string, uses: readonly Use[], known: PackageDescriptor | undefined): PackageDescriptor {
  if (known?.parameterization || known?.extension) return known;
  const versions = uses.map(({ version }) => validVersion(version) && version).map((each) => each || known?.version);
  const pinned = versions.filter((version) => version !== undefined).sort(compareVersions);
  return { ...known, name, version: pinned.length === versions.length ? pinned.at(-1) : undefined };
}

function usesIn(declaration: Declaration): Use[] {
  if (declaration.kind === "local") return usesInExpression(declaration.node.expression);
  const { kind, label = "", attributes, options, node } = declaration;
  const inside = [...attributes.values(), ...options.values()].flatMap(({ expression }) =>
    usesInExpression(expression),
  );
  if (kind !== "resource" && kind !== "read") return inside;
  return [{ name: packageOf(label), version: literalOf(options.get("version")), range: node.headerRange }, ...inside];
}

function usesInExpression(root: Expression): Use[] {
  return expressionsIn(root).flatMap((expression) => {
    if (expression.kind !== "call" || !["invoke", "resourceExists"].includes(expression.name)) return [];
    const [first, , options] = expression.arguments;
    const token = first && asLiteralString(first);
    const items = expression.name === "invoke" && options?.kind === "object" ? options.items : [];
    const version = items.find(({ key }) => asKeyName(key) === "version")?.value;
    return token ? [{ name: packageOf(token), version: version && asLiteralString(version), range: first.range }] : [];
  });
}

function readPackageBlock({ name: label, attributes, node }: BlockDeclaration): PackageDescriptor {
  const name = literalOf(attributes.get("baseProviderName")) ?? label;
  const version = literalOf(attributes.get("baseProviderVersion"));
  const downloadUrl = literalOf(attributes.get("baseProviderDownloadUrl")) || undefined;
  const block = nestedBlock(node, "parameterization");
  if (!block) return { name, version, downloadUrl };
  const parameter = attributesOf(block.body);
  const required = (key: string): string => {
    const text = literalOf(parameter.get(key));
    if (text !== undefined) return text;
    throw new DiagnosticError(error("Invalid package", `"${key}" must be a literal string.`, block.headerRange));
  };
  const value = Buffer.from(required("value"), "base64");
  return {
    name,
    version,
    downloadUrl,
    parameterization: { name: required("name"), version: required("version"), value },
  };
}
