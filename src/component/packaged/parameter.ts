// The plugin's parameter: a module with all that it calls. SDKs and stack state hold it, so it is a stored format.

import { gunzipSync, gzipSync } from "node:zlib";
import { itemsOf, member, parseJson, textMember } from "../../sources/json.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { type PackagePins, readPackagePins } from "./pins.ts";

const FORMAT = 1;

export const PACKAGE_NAME = /^[A-Za-z][\w-]*$/;

/** A directory has neither `text` nor `base64`. */
export interface PackedFile {
  /** From the root of its file set, with forward slashes. */
  readonly path: string;
  readonly text?: string;
  readonly base64?: string;
  readonly executable?: boolean;
}

/** A component's root module, or a call below it whose source is not a relative path. */
export interface PackedCall {
  /** The middle part of the component's token and the names of the calls, joined by dots. */
  readonly key: string;
  /** Without credentials. */
  readonly source: string;
  readonly constraint?: string;
  /** A position in `fileSets`. */
  readonly fileSet: number;
  readonly directory: string;
}

export interface Parameter extends PackagePins {
  readonly name: string;
  readonly version: string;
  readonly calls: readonly PackedCall[];
  readonly fileSets: readonly (readonly PackedFile[])[];
}

export function printParameter(parameter: Parameter): Buffer {
  return gzipSync(JSON.stringify({ format: FORMAT, ...parameter }), { level: 9 });
}

/** Throws a `DiagnosticError` for one that is damaged, or of a later format. */
export function readParameter(bytes: Uint8Array): Parameter {
  const document = parseJson(inflated(bytes));
  const format = member(document, "format");
  if (typeof format === "number" && format > FORMAT) {
    const detail = `The module's package has format ${format}, and this release reads up to format ${FORMAT}.`;
    throw new DiagnosticError(error("Package from a newer release", detail, undefined, "Install a newer pulumi-hcl."));
  }
  const [name, version] = [textMember(document, "name"), textMember(document, "version")];
  const pins = readPackagePins(document);
  if (format !== FORMAT || !name || !PACKAGE_NAME.test(name) || !version || !pins) throw damagedPackage();
  const fileSets = itemsOf(document, "fileSets").map((files) => (Array.isArray(files) ? files.map(readFile) : []));
  return { name, version, ...pins, calls: itemsOf(document, "calls").map(readCall), fileSets };
}

function inflated(bytes: Uint8Array): string {
  try {
    return gunzipSync(bytes).toString();
  } catch {
    throw damagedPackage();
  }
}

function readFile(entry: unknown): PackedFile {
  const [text, base64] = [textMember(entry, "text"), textMember(entry, "base64")];
  return { path: pathIn(entry, "path"), text, base64, executable: member(entry, "executable") === true || undefined };
}

function readCall(entry: unknown): PackedCall {
  const [key, source, fileSet] = [pathIn(entry, "key"), textMember(entry, "source"), member(entry, "fileSet")];
  if (source === undefined || typeof fileSet !== "number") throw damagedPackage();
  return { key, source, constraint: textMember(entry, "constraint"), fileSet, directory: pathIn(entry, "directory") };
}

/** Files are written at these, so none may lead out of its directory. */
function pathIn(entry: unknown, name: string): string {
  const path = textMember(entry, name);
  if (path === undefined || path.split(/[/\\]/).includes("..")) throw damagedPackage();
  return path;
}

export function damagedPackage(): DiagnosticError {
  const hint = "Restore sdks/ from version control, or run `pulumi install` to write it anew.";
  return new DiagnosticError(error("Damaged package", "The parameter does not hold a module.", undefined, hint));
}
