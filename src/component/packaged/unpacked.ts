import { createHash } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { loadProgram } from "../../config/load.ts";
import type { FetchedModule, RemoteModuleRequest } from "../../config/module-source.ts";
import type { PackagedModule } from "../../runtime/core/run-settings.ts";
import { ModuleCache } from "../../sources/cache.ts";
import { ModuleCopy } from "../../sources/copies.ts";
import type { Environment } from "../../sources/home.ts";
import { redact, redactRange } from "../../sources/redact.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { remembered } from "../../values/memoize.ts";
import { damagedPackage, type PackedCall, type PackedFile, type Parameter } from "./parameter.ts";

/** Each package has a directory in here, with the `path.module` of each of its calls. */
const COPIES = ".terraform/packages";

/** Gives the modules in a parameter their files. It writes nothing until one is loaded, and never downloads. */
export class UnpackedModules {
  readonly #parameter: Parameter;
  readonly #cache: ModuleCache;
  readonly #callerDirectory: string;
  /** The name in the cache of each file set, by its position. */
  readonly #contents = new Map<number, Promise<string>>();
  readonly #copies = new Map<PackedCall, Promise<string>>();

  constructor(parameter: Parameter, callerDirectory: string, environment: Environment) {
    this.#parameter = parameter;
    this.#cache = new ModuleCache(environment);
    this.#callerDirectory = callerDirectory;
  }

  moduleOf(component: string): PackagedModule {
    return {
      load: async (loading) => {
        const root = this.#parameter.calls.find(({ key }) => key === component);
        if (!root) throw damagedPackage();
        const makesCopies = loading.mode === "component";
        const fetched = await this.#unpack(root, makesCopies);
        return loadProgram({
          ...loading,
          directory: fetched.directory,
          fetched: { ...fetched, source: root.source },
          resolveRemote: async (request) => this.#unpack(this.#callFor(component, request), makesCopies),
        });
      },
    };
  }

  #callFor(component: string, { path, source, version, range }: RemoteModuleRequest): PackedCall {
    const wanted = [component, ...path].join(".");
    const call = this.#parameter.calls.find(({ key }) => key === wanted);
    if (call?.source === redact(source) && call.constraint === version) return call;
    const detail = `The inputs give the module "${path.at(-1)}" another source or version than the package was made with.`;
    const hint = "Leave the inputs that choose it at their defaults.";
    throw new DiagnosticError(error("Module is not in the package", detail, range && redactRange(range), hint));
  }

  async #unpack(call: PackedCall, makesCopy: boolean): Promise<FetchedModule> {
    const content = await remembered(this.#contents, call.fileSet, (position) => this.#addToCache(position));
    const packageDirectory = this.#cache.directoryOf(content);
    const packageCopy = makesCopy ? await remembered(this.#copies, call, () => this.#copy(call, content)) : undefined;
    return { packageDirectory, directory: join(packageDirectory, call.directory), packageCopy };
  }

  async #addToCache(position: number): Promise<string> {
    const files = this.#parameter.fileSets[position];
    if (!files) throw damagedPackage();
    const content = `packed:${createHash("sha256").update(JSON.stringify(files)).digest("hex")}`;
    if (await this.#cache.has(content)) return content;
    return this.#cache.add(async (directory) => {
      for (const file of files) await writePacked(file, join(directory, file.path));
      return content;
    });
  }

  /** Its path is the same on every machine and for every version, because resources hold it among their inputs. */
  async #copy({ key, source }: PackedCall, content: string): Promise<string> {
    const root = posix.join(COPIES, this.#parameter.name);
    const files = await this.#cache.filesOf(content);
    await new ModuleCopy(join(this.#callerDirectory, root), key, { source, content, files }).update();
    return posix.join(root, key);
  }
}

async function writePacked({ text, base64, executable }: PackedFile, path: string): Promise<void> {
  const content = base64 === undefined ? text : Buffer.from(base64, "base64");
  await mkdir(content === undefined ? path : dirname(path), { recursive: true });
  if (content !== undefined) await writeFile(path, content, { mode: executable ? 0o755 : 0o644 });
}
