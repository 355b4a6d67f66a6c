// Where a value that a variable lacks may have been put by mistake.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { readAttributes } from "../syntax/body.ts";
import { closestName } from "../syntax/suggest.ts";
import { shellQuoted } from "../values/text.ts";
import { type Directory, openDirectory, readFile } from "./files.ts";
import type { Module, Variable } from "./model.ts";
import { isProgramFileName } from "./program-files.ts";

const TFVARS_NAME = /\.tfvars(\.json)?$/;
const ENVIRONMENT_PREFIX = /^TF_VAR_/i;
/** Reaches `environments/dev/terraform.tfvars`. */
const MAX_SEARCH_DEPTH = 2;
const MOST_FILES_NAMED = 5;

interface Settings {
  readonly config?: ReadonlyMap<string, unknown>;
  readonly environment?: Readonly<Record<string, string | undefined>>;
  readonly varFiles?: readonly string[];
}

/** Reads nothing until a hint is asked for. A hint has names, and never a value. */
export class StrayValues {
  readonly #module: Module;
  readonly #directory: Directory;
  readonly #settings: Settings;
  #found: { keys: string[]; environment: string[]; files: TfvarsFile[] } | undefined;

  constructor(module: Module, directory: Directory, settings: Settings) {
    this.#module = module;
    this.#directory = directory;
    this.#settings = settings;
  }

  hintsFor({ name, logicalName = name }: Variable): string[] {
    this.#found ??= {
      keys: this.#unusedKeys(),
      environment: this.#unusedEnvironment(),
      files: tfvarsUnder(this.#directory, this.#directory.path, 0),
    };
    const { keys, environment, files } = this.#found;
    const key = closestName(logicalName, keys);
    const variable = environment.find((each) => {
      const written = each.replace(ENVIRONMENT_PREFIX, "");
      return written === name || closestName(name, [written]) !== undefined;
    });
    const paths = files.filter(({ names }) => names.has(name)).map(({ path }) => path);
    return [
      ...(key === undefined
        ? []
        : [`The stack's config has "${key}", which no variable reads. Did you mean "${logicalName}"?`]),
      ...(variable === undefined
        ? []
        : [`The environment has ${variable}, which no variable reads. Did you mean TF_VAR_${name}?`]),
      ...(paths.length === 0 ? [] : [this.#unreadHint(paths)]),
    ];
  }

  #unusedKeys(): string[] {
    const used = new Set(Array.from(this.#module.variables.values(), ({ name, logicalName }) => logicalName ?? name));
    return [...(this.#settings.config?.keys() ?? [])].filter((key) => !used.has(key));
  }

  #unusedEnvironment(): string[] {
    const used = new Set(Array.from(this.#module.variables.keys(), (name) => `TF_VAR_${name}`));
    return Object.keys(this.#settings.environment ?? {}).filter(
      (name) => ENVIRONMENT_PREFIX.test(name) && !used.has(name),
    );
  }

  /** A file that sets a variable which has no value cannot have been read. */
  #unreadHint(paths: readonly string[]): string {
    const [only = "", other] = paths;
    const listed = paths.slice(0, MOST_FILES_NAMED).join(", ") + (paths.length > MOST_FILES_NAMED ? " and others" : "");
    const file = other !== undefined ? "<file>" : /^[\w./-]+$/.test(only) ? only : shellQuoted(only);
    const command = `pulumi config set --path 'hcl:varFiles[${this.#settings.varFiles?.length ?? 0}]' ${file}`;
    return `It is set in ${listed}, which this stack does not read. To read a file, run: ${command}`;
  }
}

interface TfvarsFile {
  /** From the root module. */
  readonly path: string;
  readonly names: ReadonlyMap<string, unknown>;
}

/** Passes over other modules, whose tfvars files are their own, and over what cannot be read. */
function tfvarsUnder(directory: Directory, root: string, depth: number): TfvarsFile[] {
  return directory.names.flatMap((name) => {
    const file = TFVARS_NAME.test(name) ? readFile(directory, name, true) : undefined;
    if (file) return { path: file.source.name, names: readAttributes(file.body, []) };
    const inner =
      depth < MAX_SEARCH_DEPTH && name !== "node_modules" && openIfDirectory(resolve(directory.path, name), root);
    return inner && !inner.names.some(isModuleFileName) ? tfvarsUnder(inner, root, depth + 1) : [];
  });
}

/** Backend settings often lie beside a stack's tfvars file. */
function isModuleFileName(name: string): boolean {
  return isProgramFileName(name) && !/backend/i.test(name);
}

function openIfDirectory(path: string, root: string): Directory | undefined {
  try {
    return statSync(path).isDirectory() ? openDirectory(path, root) : undefined;
  } catch {
    return undefined;
  }
}
