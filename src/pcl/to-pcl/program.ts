// HCL to PCL. A module is converted once for each place that calls it, because its inputs decide what its values hold.

import { basename, isAbsolute, posix, relative, sep } from "node:path";
import { isBuiltInProvider } from "../../check/bindings.ts";
import type { CheckedProgram } from "../../check/checked-program.ts";
import { LABELS } from "../../check/graph/labels.ts";
import {
  alwaysCreatesFirst,
  type GraphNode,
  graphsUnder,
  type ModuleGraph,
  needsOf,
  nodesUnder,
  withAllNeeds,
} from "../../check/graph/node.ts";
import type { Module } from "../../config/model.ts";
import { dependencyOrder } from "../../config/order.ts";
import type { Package } from "../../schema/package.ts";
import { type Diagnostic, warning } from "../../syntax/diagnostic.ts";
import type { SourceFile } from "../../syntax/source.ts";
import { remembered } from "../../values/memoize.ts";
import { Namespace } from "../from-pcl/text.ts";
import type { Code } from "./code.ts";
import { convertPassedProvider, declareComponent, declareOwnName, writeComponent } from "./components.ts";
import { circularInputs } from "./cycles.ts";
import { refuseSharedNames } from "./driven.ts";
import { convert } from "./expressions.ts";
import { filesOfModule } from "./files.ts";
import { convertDataSource, convertMethodBlock } from "./invokes.ts";
import { Names } from "./names.ts";
import { reportOmissions } from "./omissions.ts";
import { Outline } from "./outline.ts";
import { convertProvider, convertResource } from "./resources.ts";
import {
  type ConversionSettings,
  type ModuleContext,
  moduleOf,
  moduleScope,
  type ProgramContext,
  type Scope,
} from "./scope.ts";
import { addLocal, convertOutput, convertVariable } from "./values.ts";

export interface PclProgram {
  /** By path from the converted project. */
  readonly files: ReadonlyMap<string, string>;
  /** The modules that lie outside the program's directory and read files: where those go, by absolute directory. */
  readonly outsideDirectories: ReadonlyMap<string, string>;
}

const COMPONENTS_DIRECTORY = "components";

export async function convertProgram(
  checked: CheckedProgram,
  settings: ConversionSettings,
  diagnostics: Diagnostic[],
): Promise<PclProgram> {
  const graphs = graphsUnder(checked.root);
  const outlines = new Map<SourceFile, Outline>();
  for (const file of graphs.flatMap(sourcesOf)) remembered(outlines, file, () => new Outline(file));
  const modules = new Map<ModuleGraph, ModuleContext>();
  const packages = new Set([...checked.bindings.values()].flatMap(({ type }) => type.package ?? []));
  const program: ProgramContext = {
    ...{ ...settings, checked, diagnostics, modules, packages },
    codes: new Map(),
    calls: new Map(),
    renamed: [],
    circular: new Set(graphs.flatMap(circularInputs)),
    createsFirst: withAllNeeds(nodesUnder(checked.root).filter(alwaysCreatesFirst)),
    commentsOf: (file) => outlines.get(file)?.comments,
  };
  refuseSharedNames(program);
  const places = new Places(checked.root.tree.module);
  for (const graph of graphs) {
    const functionProviders = await functionProvidersOf(graph, checked);
    for (const owner of functionProviders.values()) packages.add(owner);
    const empty = { usedPackages: new Set<Package>(), pieces: [], inputs: [], outputs: new Map() };
    modules.set(graph, {
      program,
      graph,
      names: new Names(graph),
      path: places.pathOf(graph),
      functionProviders,
      ...empty,
    });
  }

  for (const node of dependencyOrder(nodesUnder(checked.root), needsOf)) {
    const code = convertNode(node, moduleScope(moduleOf(program, node.graph)));
    if (code) program.codes.set(node, code);
  }
  const files = writeModules(program, outlines);
  warnOfNames(program);
  return { files, outsideDirectories: places.outside };
}

function convertNode(node: GraphNode, scope: Scope): Code | undefined {
  const local = (code: Code): Code => addLocal(scope.module.names.of(node), code, node.range, scope);
  switch (node.kind) {
    case "variable":
      return convertVariable(node, scope);
    case "local":
      return local(convert(node.local.value, scope));
    case "resource":
      if (node.resource.mode === "resource") return convertResource(node, scope);
      return node.resource.check === undefined ? local(convertDataSource(node, scope)) : undefined;
    case "provider":
      return convertProvider(node, scope);
    case "passedProvider":
      return convertPassedProvider(node, scope);
    case "methodCall":
      return local(convertMethodBlock(node, scope));
    case "expansion":
      return declareComponent(node, scope);
    case "output":
      return void convertOutput(node, scope);
    default:
      return undefined;
  }
}

/** From the innermost modules outwards. Calls whose PCL is the same share a directory. */
function writeModules(program: ProgramContext, outlines: ReadonlyMap<SourceFile, Outline>): Map<string, string> {
  const files = new Map<string, string>();
  const directories = new Map<string, string>();
  const directoryNames = new Namespace();
  const byDepth = [...program.modules.values()].sort((a, b) => b.graph.tree.path.length - a.graph.tree.path.length);
  for (const module of byDepth) {
    const { caller } = module.graph;
    reportOmissions(moduleScope(module), (header) => outlines.get(header.file)?.whole(header) ?? header);
    const takesOwnName = declareOwnName(module);
    const own = filesOfModule(
      module,
      sourcesOf(module.graph).flatMap((file) => outlines.get(file) ?? []),
    );
    const node = caller?.graph.byLabel.get(LABELS.expansion(caller.call.name));
    let directory = ".";
    if (node?.kind === "expansion") {
      const key = JSON.stringify([module.graph.tree.module.directory, ...own]);
      const name = remembered(directories, key, () => directoryNames.claim(directoryNameOf(module.graph)));
      directory = posix.join(COMPONENTS_DIRECTORY, name);
      writeComponent(node, module, { source: node.graph.caller ? `../${name}` : `./${directory}`, takesOwnName });
    }
    for (const [name, text] of own) files.set(posix.join(directory, name), text);
  }
  return files;
}

/** A fetched module lies in a directory of the cache, whose name says nothing. */
function directoryNameOf({ tree }: ModuleGraph): string {
  return /^\.\.?[/\\]/.test(tree.source ?? "") ? basename(tree.module.directory) : (tree.path.at(-1) ?? "");
}

/** Where the other files of each module are in the converted project. */
class Places {
  readonly outside = new Map<string, string>();
  readonly #root: string;
  readonly #names = new Namespace();

  constructor(root: Module) {
    this.#root = root.directory;
  }

  pathOf(graph: ModuleGraph): string {
    const { directory } = graph.tree.module;
    const path = relative(this.#root, directory);
    if (!isAbsolute(path) && path.split(sep)[0] !== "..") return path.replaceAll(sep, "/") || ".";
    if (!sourcesOf(graph).some(({ text }) => text.includes("path.module"))) return ".";
    return remembered(this.outside, directory, () => `module-files/${this.#names.claim(directoryNameOf(graph))}`);
  }
}

/** The files that hold a declaration. */
function sourcesOf({ tree: { module } }: ModuleGraph): SourceFile[] {
  const { variables, locals, outputs, resources, moduleCalls, providers, methodCalls, checks } = module;
  const declarations = [
    variables,
    locals,
    outputs,
    resources,
    moduleCalls,
    providers,
    methodCalls,
    checks,
    module.settings.requiredProviders,
  ]
    .flatMap((byName): { range: { file: SourceFile } }[] => [...byName.values()])
    .concat(module.moves, module.imports, module.removals, module.settings.requiredVersionRange ?? []);
  return [...new Set(declarations.map(({ range }) => range.file))];
}

/** Schemas load asynchronously, so the packages are found ahead of the calls that need them. */
async function functionProvidersOf(graph: ModuleGraph, { packages }: CheckedProgram): Promise<Map<string, Package>> {
  const names = sourcesOf(graph).flatMap(({ text }) =>
    Array.from(text.matchAll(/provider::([\w-]+)::/g), ([, name = ""]) => name),
  );
  const found = new Map<string, Package>();
  for (const name of new Set(names.filter((each) => !isBuiltInProvider(each)))) {
    // The match may lie in a comment. A call whose package is missing is reported where it stands.
    const owner = await packages.forProvider(graph.tree.module, name).catch(() => undefined);
    if (owner) found.set(name, owner);
  }
  return found;
}

function warnOfNames({ renamed, diagnostics }: ProgramContext): void {
  if (renamed.length === 0) return;
  const subject = renamed.length > 1 ? `This block and ${renamed.length - 1} more get` : "This block gets";
  const detail =
    `${subject} another name in state, because other languages write net-0-web for net[0].web. ` +
    "An alias lets a stack that exists keep the resources.";
  diagnostics.push(warning("Names differ", detail, renamed[0]));
}
