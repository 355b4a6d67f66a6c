import { type Diagnostic, error, warning, withoutRepeats } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { checkTree } from "./checks/tree.ts";
import { type Directory, openDirectory, reasonOf } from "./files.ts";
import type { Module, ModuleTree } from "./model.ts";
import { loadModule } from "./module.ts";
import { type RootValue, readRootValues, type ValueSources } from "./root-values.ts";
import { publicTree, TreeLoader, type TreeOptions } from "./tree-loader.ts";

export type { ConfigValue } from "./config-value.ts";
export type { RootValue } from "./root-values.ts";

export interface LoadOptions extends ValueSources, Omit<TreeOptions, "context"> {
  /** The root module. Absolute. */
  readonly directory: string;
  /**
   * What the tree is for: to run as a `program` (the default), to run as a `component`, or to `inspect` without a
   * stack. There a variable with no value is unknown, and a module that cannot be found is left out with a warning.
   */
  readonly mode?: "program" | "component" | "inspect";
  /** By default that of a preview which starts now, in `directory`. */
  readonly context?: TreeOptions["context"];
  /** Whether a directory with no program file is an empty module, and not an error. */
  readonly mayBeEmpty?: boolean;
  /** Leaves out the checks of references and expressions, for a caller that only asks what the program requires. */
  readonly skipsChecks?: boolean;
}

export interface LoadedProgram {
  /** With any error among the diagnostics, parts of it may be missing and it must not be run. */
  readonly tree: ModuleTree;
  /** One for each variable of the root module. */
  readonly rootValues: ReadonlyMap<string, RootValue>;
  readonly diagnostics: Diagnostic[];
}

/** Reads and checks a root module and all that it calls. A user's mistake is a diagnostic, never a rejection. */
export async function loadProgram(options: LoadOptions): Promise<LoadedProgram> {
  const { mode = "program", mayBeEmpty = false } = options;
  const context = options.context ?? { baseDirectory: options.directory, preview: true, startedAt: new Date() };
  const diagnostics: Diagnostic[] = [];
  const directory = openRoot(options, diagnostics);
  const isReadable = diagnostics.length === 0;
  const root = (options.readModule ?? loadModule)(directory, diagnostics);
  if (!mayBeEmpty && isReadable && !root.hasFiles && root.isComplete) diagnostics.push(noProgram(directory));
  if (mode === "program") checkRunsAsProgram(root.module, diagnostics);

  const missing = mode === "inspect" ? "unknown" : "error";
  const rootValues = readRootValues(root, directory, options, missing, diagnostics);
  const tree = await new TreeLoader(root, { ...options, context }, mode === "inspect", diagnostics).load(rootValues);
  if (!options.skipsChecks) checkTree(tree, diagnostics);
  warnOfStateBlocks(root.module, options.stack !== undefined, diagnostics);
  return { tree: publicTree(tree), rootValues, diagnostics: inSourceOrder(diagnostics) };
}

/** Gives each call whose module could not be loaded an empty one, so that references to it still lead somewhere. */
export function withEveryCall(tree: ModuleTree): ModuleTree {
  const children = Array.from(tree.module.moduleCalls.keys(), (name): [string, ModuleTree] => {
    const child = tree.children.get(name);
    if (child) return [name, withEveryCall(child)];
    const { module } = loadModule({ path: tree.module.directory, prefix: "", names: [] }, []);
    return [name, { module, path: [...tree.path, name], children: new Map(), isLeftOut: true }];
  });
  return { ...tree, children: new Map(children) };
}

function openRoot({ directory: path, unsaved }: LoadOptions, diagnostics: Diagnostic[]): Directory {
  try {
    return openDirectory(path, path, unsaved);
  } catch (cause) {
    diagnostics.push(error("Unreadable directory", `The directory ${path} cannot be read: ${reasonOf(cause)}.`));
    return { path, prefix: "", names: [] };
  }
}

function noProgram({ path, names }: Directory): Diagnostic {
  const disguised = names.find((name) => /\.(hcl|tf)\.txt$/i.test(name));
  const hint = disguised
    ? `Rename ${disguised} so that it does not end in .txt.`
    : 'Add a main.hcl, or point "main" in Pulumi.yaml at the program. To delete every resource, run pulumi destroy.';
  return error("No program files", `The directory ${path} has no .hcl or .tf file of a program.`, undefined, hint);
}

export function checkRunsAsProgram({ settings, outputs }: Module, diagnostics: Diagnostic[]): void {
  for (const type of ["component", "package"] as const) {
    const block = settings[type];
    if (!block) continue;
    const detail = `A "${type}" block describes a component package, and cannot be part of a program that is deployed.`;
    const hint = "Remove the block, or use this directory from another program as a module or with pulumi package add.";
    diagnostics.push(error(`Unexpected ${type} block`, detail, block.range, hint));
  }
  for (const { name, ephemeral, range } of outputs.values()) {
    if (!ephemeral) continue;
    const detail = `The output "${name}" cannot be ephemeral, because the root module's outputs are stored with the stack.`;
    diagnostics.push(error("Ephemeral stack output", detail, range, "Use sensitive = true to store it encrypted."));
  }
}

/** With a stack, the run warns of a backend, and only while its state may be unadopted. */
function warnOfStateBlocks({ settings }: Module, hasStack: boolean, diagnostics: Diagnostic[]): void {
  const warn = (type: string, range: Range): void => {
    const detail = `Pulumi keeps the state, so this ${type} block has no effect.`;
    const hint =
      "Choose where the state is kept with pulumi login. Remove the block once Terraform's state is not needed.";
    diagnostics.push(warning(`Ignored ${type} block`, detail, range, hint));
  };
  if (settings.stateBlock && !hasStack) warn(settings.stateBlock.value, settings.stateBlock.range);
  if (settings.encryptionBlock) warn("encryption", settings.encryptionBlock);
}

/** A module that is called twice is checked against each call, and modules are fetched in any order. */
function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return withoutRepeats(diagnostics).sort((a, b) => {
    const [first, second] = [a.range?.file.name ?? "", b.range?.file.name ?? ""];
    if (first !== second) return first < second ? -1 : 1;
    return (a.range?.start ?? 0) - (b.range?.start ?? 0);
  });
}
