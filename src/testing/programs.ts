// From a run block to the checked program that it runs.

import { resolve } from "node:path";
import type { CheckedProgram } from "../check/checked-program.ts";
import { distinct } from "../check/distinct.ts";
import { providerKey } from "../config/blocks/provider-choice.ts";
import { openDirectory, reasonOf } from "../config/files.ts";
import type { LoadedProgram } from "../config/load.ts";
import type { ModuleTree, Provider } from "../config/model.ts";
import { loadModule } from "../config/module.ts";
import { literalText } from "../config/traversal.ts";
import { type Access, type InspectSettings, loadRoot, withCheckedProgram } from "../runtime/load.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import { textOf } from "../syntax/source.ts";
import { unknownValue } from "../values/build.ts";
import { remembered } from "../values/memoize.ts";
import type { Value } from "../values/value.ts";
import type { RunBlock, TestFile, TestProvider } from "./files/model.ts";
import { providersFor } from "./providers.ts";

/** A checked program, whose root has the test file's providers. */
export interface TestedProgram {
  readonly program: CheckedProgram;
  /** What the test file says of each provider block that it has put in. */
  readonly providers: ReadonlyMap<Provider, TestProvider>;
}

/** Loads and checks each module once, however many run blocks use it. Its methods throw a `DiagnosticError`. */
export class Programs {
  readonly #settings: InspectSettings;
  readonly #access: Access;
  readonly #loaded = new Map<string, Promise<LoadedProgram>>();
  readonly #checked = new Map<string, Promise<TestedProgram>>();
  readonly #releases: (() => void)[] = [];

  constructor(settings: InspectSettings, access: Access) {
    this.#settings = settings;
    this.#access = access;
  }

  /**
   * The module that a run block names, or else the one under test. All its variables are unknown. It throws only
   * if the module's own files cannot be read: as in Terraform, any other fault is that of the run block.
   */
  load(module?: RunBlock["module"]): Promise<LoadedProgram> {
    return remembered(this.#loaded, JSON.stringify([module?.source.value, module?.version]), async () => {
      const directory = module ? await this.#locate(module) : this.#settings.programDirectory;
      const diagnostics: Diagnostic[] = [];
      const { variables } = loadModule(openDirectory(directory, directory, this.#settings.unsaved), diagnostics).module;
      if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
      return this.#load(directory, new Map(Array.from(variables.keys(), (name) => [name, unknownValue()])));
    });
  }

  /** The program of a run block, with these values for its variables. */
  async check(file: TestFile, block: RunBlock, rootValues: LoadedProgram["rootValues"]): Promise<TestedProgram> {
    const loaded = await this.load(block.module);
    if (hasComputedSource(loaded.tree)) {
      const inputs = new Map(Array.from(rootValues, ([name, { value }]) => [name, value]));
      const exact = await this.#load(loaded.tree.module.directory, inputs);
      const leftOut = exact.diagnostics.filter(({ summary }) => summary === "Module left out");
      if (leftOut.length > 0) throw new DiagnosticError(leftOut.map((each) => ({ ...each, severity: "error" })));
      return this.#check(exact, file, block);
    }
    const passed = Array.from(block.providers ?? [], ([name, { value }]) => [name, value]);
    const key = JSON.stringify([file.providers.size > 0 && file.name, loaded.tree.module.directory, passed]);
    const { program, providers } = await remembered(this.#checked, key, () => this.#check(loaded, file, block));
    return { program: { ...program, rootValues, startedAt: new Date() }, providers };
  }

  close(): void {
    for (const release of this.#releases.splice(0)) release();
  }

  async #locate({ source: { value: source, range }, version }: NonNullable<RunBlock["module"]>): Promise<string> {
    if (!/^\.\.?([/\\]|$)/.test(source)) {
      const resolver = openModuleResolver({ ...this.#settings, offline: this.#access === "offline" });
      return (
        await resolver.resolve({
          path: ["test"],
          source,
          version,
          range,
          rootDirectory: this.#settings.programDirectory,
        })
      ).directory;
    }
    const directory = resolve(this.#settings.programDirectory, source);
    try {
      return openDirectory(directory, directory).path;
    } catch (cause) {
      const detail = `The directory ${source} cannot be read: ${reasonOf(cause)}.`;
      const hint = "The source of a run block's module starts from the module under test, not from the test file.";
      throw new DiagnosticError(error("Unreadable module directory", detail, range, hint));
    }
  }

  #load(programDirectory: string, inputs: ReadonlyMap<string, Value>): Promise<LoadedProgram> {
    const context = { baseDirectory: this.#settings.programDirectory, preview: true, startedAt: new Date() };
    const loading = { mode: "inspect", mayBeEmpty: true, inputs, context } as const;
    return loadRoot({ ...this.#settings, programDirectory }, this.#access, loading);
  }

  /** The packages stay open until `close`. */
  async #check(loaded: LoadedProgram, file: TestFile, block: RunBlock): Promise<TestedProgram> {
    const { module } = loaded.tree;
    const others = new Set(await Promise.all([this.load(), ...file.runs.map((run) => this.load(run.module))]));
    const providers = providersFor(
      file,
      block,
      loaded.tree,
      Array.from(others, (other) => other.tree),
    );
    const blocks = new Map(module.providers);
    for (const provider of providers.keys()) blocks.set(providerKey(provider), provider);
    const tree = { ...loaded.tree, module: { ...module, providers: blocks } };
    // The module alone does not know the aliases that the test file gives it.
    const diagnostics = loaded.diagnostics.filter(
      ({ severity, summary, range }) =>
        severity === "error" && !(summary === "Undeclared provider" && range && blocks.has(textOf(range))),
    );
    return new Promise((settle, reject) => {
      const work = (program: CheckedProgram): Promise<void> => {
        settle({ program, providers });
        return new Promise((release) => this.#releases.push(release));
      };
      withCheckedProgram({ ...loaded, tree, diagnostics }, this.#settings, { access: this.#access, work }).then(
        () => reject(new DiagnosticError(distinct(diagnostics))),
        reject,
      );
    });
  }
}

function hasComputedSource({ module, children }: ModuleTree): boolean {
  const written = [...module.moduleCalls.values()].flatMap(({ source, version }) => [source, version ?? []].flat());
  return written.some((each) => literalText(each) === undefined) || [...children.values()].some(hasComputedSource);
}
