// Pieces of POSIX shell.

import { isUtf8 } from "node:buffer";
import { shellQuoted } from "../../../values/text.ts";

/** A path as one shell word, which no command takes for an option or looks up on a search path. */
export function quotePath(path: string): string {
  return shellQuoted(/^\.{0,2}\//.test(path) ? path : `./${path}`);
}

/** A command that prints exactly these bytes. */
export function printBytes(bytes: Buffer): string {
  const text = isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;
  // The script becomes a string value, and those are normalised.
  if (text !== undefined && text === text.normalize()) return `printf '%s' ${shellQuoted(text)}`;
  return `printf '%s' ${shellQuoted(bytes.toString("base64"))} | base64 -d`;
}

/** In characters, so it leaves room for four bytes each. */
const LONGEST_LINE = 16_000;

/**
 * One line of shell code that runs `command` with its status, and breaks up the long lines of its output. The provider
 * stops reading at a line of 64 KiB, and then never ends. Only those go through `fold`, which would hold others back.
 */
export function withShortLines(command: string): string {
  const print = 'printf "%s\\n" "$line"';
  const pass = `if [ \${#line} -gt ${LONGEST_LINE} ]; then ${print} | fold -b -w ${LONGEST_LINE}; else ${print}; fi`;
  const relay = `while IFS= read -r line || [ -n "$line" ]; do ${pass}; done`;
  return `exec 3>&1; exit $({ { ${command} 2>&1 3>&- 4>&-; echo $? >&4; } | ${relay} >&3; } 4>&1)`;
}

/**
 * Shell code that prints the message and fails: for a mistake that, as in Terraform, counts only if the provisioner
 * runs.
 */
export function failWith(message: string): string {
  return `printf '%s\\n' ${shellQuoted(message)} >&2; exit 1`;
}
