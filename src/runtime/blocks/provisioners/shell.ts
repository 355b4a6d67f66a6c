// Pieces of POSIX shell.
import { isUtf8 } from "node:buffer";

/** One word that the shell reads as exactly this text. */
export function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A path as one shell word, which no command takes for an option or looks up on a search path. */
export function quotePath(path: string): string {
  return quote(/^\.{0,2}\//.test(path) ? path : `./${path}`);
}

/** A command that prints exactly these bytes. */
export function printBytes(bytes: Buffer): string {
  const text = isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;
  // The script becomes a string value, and those are normalised.
  if (text !== undefined && text === text.normalize()) return `printf '%s' ${quote(text)}`;
  return `printf '%s' ${quote(bytes.toString("base64"))} | base64 -d`;
}

/**
 * Shell code that prints the message and fails: for a mistake that, as in Terraform, counts only if the provisioner
 * runs.
 */
export function failWith(message: string): string {
  return `printf '%s\\n' ${quote(message)} >&2; exit 1`;
}
