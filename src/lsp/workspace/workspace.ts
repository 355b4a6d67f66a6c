import { readdirSync, realpathSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Position } from "vscode-languageserver";
import { type ParsedFile, readFile } from "../../config/files.ts";
import type { ValidateSettings } from "../../runtime/validate.ts";
import { remembered } from "../../values/memoize.ts";
import { Documents, realPath } from "./documents.ts";
import { kindOfFile } from "./file-kind.ts";
import { afterKeystrokes } from "./keystroke.ts";
import { Libraries } from "./libraries.ts";
import { mended } from "./mend.ts";
import { Modules } from "./modules.ts";
import { directoryOf, type Program, readProgram, unlessMistake } from "./program.ts";
import type { ModulePlace, Surroundings } from "./surroundings.ts";
import { runBlocksOf } from "./test-files.ts";
import type { FileView, ModuleView } from "./view.ts";

/** How far above a tfvars or test file its module may be, as in `environments/prod/values.tfvars`. */
const MOST_LEVELS_UP = 2;

/** Reads what the open files need, when it is asked for. */
export class Workspace {
  readonly documents = new Documents();
  readonly libraries = new Libraries();
  readonly surroundings: Surroundings;
  readonly #modules = new Modules();
  /** The file that was last completed in, and its last whole view. */
  #typedIn: string | undefined;
  #lastView: FileView | undefined;
  readonly #places = new Map<string, Promise<ModulePlace>>();
  readonly #schemas = new Map<string, Promise<ValidateSettings["schemas"]>>();

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  /** Forgets what was found out about projects and plugins. Source files are read again in any case. */
  forgetInstallation(): void {
    this.#lastView = undefined;
    this.#places.clear();
    this.#schemas.clear();
    this.libraries.clear();
  }

  forgetModules(): void {
    this.#lastView = undefined;
    this.#modules.clear();
  }

  /** Undefined for a file that is not ours, or whose directory is gone. */
  async view(path: string): Promise<FileView | undefined> {
    const kind = kindOfFile(path);
    const directory = kind && this.moduleDirectoryOf(path);
    if (!kind || !directory) return undefined;
    const own = await this.#moduleView(directory);
    const file = own.node.loaded.files.find(({ source }) => source.path === path) ?? this.read(path, own.program);
    if (!file) return undefined;
    const runs = (kind === "test" ? runBlocksOf(file) : []).map(async ({ block, source }) => {
      if (source === undefined) return { block, module: own };
      const other = source.startsWith(".") ? realPath(resolve(directory, source)) : undefined;
      return { block, module: other !== undefined && namesIn(other) ? await this.#moduleView(other) : undefined };
    });
    const view = { ...own, kind, file, runs: await Promise.all(runs) };
    if (path === this.#typedIn) this.#lastView = view;
    return view;
  }

  /** A view that is good only for what may be written at the cursor, and that is quick while the user types. */
  async viewForTyping(path: string, cursor: Position): Promise<FileView | undefined> {
    const earlier = this.#lastView?.file.source.path === path ? this.#lastView : undefined;
    this.#typedIn = path;
    return (earlier && afterKeystrokes(earlier, this.documents.unsaved, cursor)) ?? this.view(path);
  }

  async #moduleView(directory: string): Promise<ModuleView> {
    const program = await this.programOf(directory);
    return { program, node: program.nodes.find((each) => directoryOf(each) === directory) ?? program.root };
  }

  /** One file, mended. */
  read(path: string, program?: Program): ParsedFile | undefined {
    const unsaved = program?.settings.unsaved ?? this.documents.unsaved;
    const file = readFile({ path: dirname(path), prefix: "", names: [], unsaved }, basename(path));
    return file && mended(file);
  }

  moduleDirectoryOf(path: string): string | undefined {
    const own = dirname(path);
    if (!namesIn(own)) return undefined;
    if (kindOfFile(path) === "program") return own;
    const open = this.documents.paths.filter((each) => kindOfFile(each) === "program").map(dirname);
    for (let level = 0, directory = own; level <= MOST_LEVELS_UP; level++, directory = dirname(directory)) {
      const isModule = open.includes(directory) || namesIn(directory)?.some((name) => kindOfFile(name) === "program");
      if (isModule) return directory;
    }
    return own;
  }

  /** The project's program if that calls the module in a directory, and otherwise the module as a root of its own. */
  async programOf(directory: string): Promise<Program> {
    const { projectDirectory } = await this.#placeOf(directory);
    const root = (await this.#placeOf(projectDirectory)).programDirectory;
    if (root !== directory) {
      const project = await this.programAt(root);
      if (project.nodes.some((node) => directoryOf(node) === directory)) return project;
    }
    return this.programAt(directory);
  }

  async programAt(root: string, modules = this.#modules): Promise<Program> {
    return readProgram(await this.#settingsAt(root, modules), modules);
  }

  async #settingsAt(programDirectory: string, modules: Modules): Promise<ValidateSettings> {
    const { environment, openSchemas } = this.surroundings;
    const place = await this.#placeOf(programDirectory);
    const { projectDirectory } = place;
    return {
      projectDirectory,
      programDirectory,
      isProgram: place.role === "program" && place.programDirectory === programDirectory,
      environment,
      schemas: await remembered(this.#schemas, projectDirectory, openSchemas),
      unsaved: this.documents.unsaved,
      signal: new AbortController().signal,
      readModule: (directory, diagnostics) => modules.loadExactly(directory, diagnostics),
      keepLibrary: (key, open) => this.libraries.keep(`${projectDirectory} ${key}`, open),
    };
  }

  /** A project file that is broken, or whose `main` leads nowhere, must not keep the editor from the module. */
  #placeOf(directory: string): Promise<ModulePlace> {
    return remembered(this.#places, directory, async (): Promise<ModulePlace> => {
      const place = await this.surroundings.findModule(directory).catch(unlessMistake);
      return place && namesIn(place.programDirectory)
        ? { ...place, programDirectory: realpathSync(place.programDirectory) }
        : { projectDirectory: directory, programDirectory: directory, role: "module" };
    });
  }
}

/** Undefined if the directory cannot be read. */
export function namesIn(directory: string): string[] | undefined {
  try {
    return readdirSync(directory);
  } catch {
    return undefined;
  }
}
