import { readAttributes } from "../syntax/body.ts";
import { type Diagnostic, error, warning } from "../syntax/diagnostic.ts";
import { limitedSuggestions } from "../syntax/suggest.ts";
import type { Attribute } from "../syntax/tree.ts";
import {
  type Directory,
  isBroken,
  type ParsedFile,
  readFile,
  readNamedFile,
  UNREADABLE_FILE,
  unreadableFile,
} from "./files.ts";
import type { LoadedModule } from "./module.ts";

const DEFAULT_FILE = /^terraform\.tfvars(\.json)?$/i;
const AUTOMATIC_FILE = /\.auto\.tfvars(\.json)?$/i;

/** How a file starts in a checkout that git-crypt has not unlocked. */
const ENCRYPTED_START = "\0GITCRYPT";

export interface TfvarsSources {
  /** Tfvars files to read after the automatic ones, as `-var-file` names them. By paths from the root module. */
  readonly varFiles?: readonly string[];
  /** An automatic file that cannot be read is only a warning, since nothing is to be deployed. */
  readonly mayLackTfvars?: boolean;
}

/**
 * What the root's tfvars files and then the named ones set, a later file winning. Undefined when one cannot be read.
 */
export function readTfvars(
  directory: Directory,
  { varFiles: named = [], mayLackTfvars }: TfvarsSources,
  { module: { variables }, isComplete }: LoadedModule,
  diagnostics: Diagnostic[],
): ReadonlyMap<string, Attribute> | undefined {
  // A message about any line of the file could quote the line that holds a secret. A broken file may declare one.
  const secret = !isComplete || [...variables.values()].some(({ sensitive, ephemeral }) => sensitive || ephemeral);
  const automatic = [DEFAULT_FILE, AUTOMATIC_FILE]
    .flatMap((pattern) =>
      directory.names.filter((name) => pattern.test(name) && isInLowerCase(name, pattern, diagnostics)),
    )
    .map((name) => readFile(directory, name, secret) ?? unreadableFile(directory, name, "it is a directory"));
  const found = named.flatMap((name) => readNamedFile(directory.path, name, secret) ?? missingFile(name, diagnostics));
  const files = [...automatic, ...found];
  const suggest = limitedSuggestions();
  const values = new Map<string, Attribute>();
  for (const [position, file] of files.entries()) {
    const absence = mayLackTfvars && position < automatic.length ? absenceOf(file) : undefined;
    for (const problem of absence ? [absence] : file.diagnostics) diagnostics.push(problem);
    if (isBroken(file)) continue;
    for (const [name, attribute] of readAttributes(file.body, diagnostics)) {
      values.set(name, attribute);
      if (!variables.has(name)) diagnostics.push(undeclaredValue(file, name, suggest(name, variables.keys())));
    }
  }
  return files.some(isBroken) || found.length < named.length ? undefined : values;
}

/** A warning, if the file's text is not to be had, as in a checkout without its private settings. */
function absenceOf({ source, diagnostics: [problem] }: ParsedFile): Diagnostic | undefined {
  const leftOut = (reason: string): Diagnostic =>
    warning("File left out", `${reason} The variables that it may set are unknown.`);
  if (source.text.startsWith(ENCRYPTED_START)) return leftOut(`${source.name} is encrypted.`);
  return problem?.summary === UNREADABLE_FILE ? leftOut(problem.detail) : undefined;
}

function missingFile(name: string, diagnostics: Diagnostic[]): [] {
  const hint = "A path in hcl:varFiles starts at the program's directory, and one after --var-file at the current one.";
  diagnostics.push(error("Missing tfvars file", `${name} is not a file.`, undefined, hint));
  return [];
}

/** It has no range, since nothing says that the value on that line is not a secret. */
export function undeclaredValue(file: ParsedFile, name: string, hint: string | undefined): Diagnostic {
  const detail = `${file.source.name} sets "${name}", but the program declares no such variable.`;
  return warning("Value for undeclared variable", detail, undefined, hint);
}

function isInLowerCase(name: string, pattern: RegExp, diagnostics: Diagnostic[]): boolean {
  const wanted = name.replace(pattern, (match) => match.toLowerCase());
  if (wanted !== name) {
    const detail = `${name} is not read, because the name of a tfvars file is in lower case.`;
    diagnostics.push(error("Upper-case file name", detail, undefined, `Rename it to ${wanted}, or move it away.`));
  }
  return wanted === name;
}
