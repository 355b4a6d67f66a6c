import { type Directory, isBroken, type ParsedFile } from "../../config/files.ts";
import { decodeModule, type LoadedModule, loadModule } from "../../config/module.ts";
import { findProgramFiles } from "../../config/program-files.ts";
import { type Diagnostic, hasErrors } from "../../syntax/diagnostic.ts";
import { mended } from "./mend.ts";

/** A module with all that can be read of its broken files. */
export interface MendedModule extends LoadedModule {
  readonly files: readonly ParsedFile[];
  /** Something in it could not be read, which may be the very flag that makes a value sensitive. */
  readonly hasErrors: boolean;
}

interface Reading {
  readonly parsed: readonly ParsedFile[];
  readonly loaded: MendedModule;
  /** What decoding found. */
  readonly problems: readonly Diagnostic[];
}

/** Keeps each module, and with it its parsed files, until one of those changes. */
export class Modules {
  readonly #known = new Map<string, Reading>();

  load(directory: Directory): MendedModule {
    return this.#read(directory, []).loaded;
  }

  /** Gives what `loadModule` gives. */
  loadExactly(directory: Directory, diagnostics: Diagnostic[]): LoadedModule {
    const ofFiles: Diagnostic[] = [];
    const { loaded, parsed, problems } = this.#read(directory, ofFiles);
    if (!loaded.isComplete) return loadModule(directory, diagnostics);
    for (const problem of [ofFiles, parsed.flatMap((file) => file.diagnostics), problems].flat())
      diagnostics.push(problem);
    return loaded;
  }

  clear(): void {
    this.#known.clear();
  }

  #read(directory: Directory, ofFiles: Diagnostic[]): Reading {
    const { dialect, files: parsed } = findProgramFiles(directory, ofFiles);
    const isComplete = !hasErrors(ofFiles) && !parsed.some(isBroken);
    const known = this.#known.get(directory.path);
    const hasSameFiles =
      known?.parsed.length === parsed.length && known.parsed.every((file, at) => file === parsed[at]);
    if (hasSameFiles && known.loaded.isComplete === isComplete) return known;
    const files = parsed.map(mended);
    const problems: Diagnostic[] = [];
    const decoded = decodeModule(directory.path, { dialect, files }, problems);
    const loaded = {
      ...decoded,
      files,
      hasFiles: files.length > 0,
      isComplete,
      hasErrors: !isComplete || hasErrors(problems),
    };
    const reading = { parsed, loaded, problems };
    this.#known.set(directory.path, reading);
    return reading;
  }
}
