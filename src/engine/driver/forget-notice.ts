// How the host tells the driver which resources to forget. The engine deletes whatever a program drops, so forgetting
// is a Delete that the driver answers without its provider. The notice is a file, because the engine may start a driver
// from state at any time, which no block ever talks to, and because it must hold even if the host is killed.

import { createHash, randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { errorCode } from "../../functions/files/error-code.ts";
import { namesIn } from "../../sources/files.ts";
import { type Environment, pulumiHome } from "../../sources/home.ts";
import { identityOf } from "../decode.ts";
import type { Properties } from "../monitor.ts";
import { textNoteIn } from "./properties.ts";

/** Far longer than any update. Nobody sees the end of one, so a later run removes its notice. */
const KEPT_FOR_MS = 3 * 24 * 60 * 60 * 1000;

/** The instances of one block, or all that is in one module. */
export interface ForgetRule {
  /** A regular expression for their logical names. */
  readonly name: string;
  /** Absent for a module. */
  readonly type?: { readonly name: string; readonly token: string };
}

/** The host and the drivers of one preview or update have their engine in common. */
export interface Engine {
  readonly engineAddress: string;
  readonly environment: Environment;
}

/** One line of a notice. The rules hold for every resource but those that the program has claimed since. */
interface Line {
  readonly rules?: readonly ForgetRule[];
  readonly claimed?: readonly string[];
}

export function hasName({ name }: ForgetRule, urn: string): boolean {
  return new RegExp(name).test(identityOf(urn).name);
}

export function covers(rule: ForgetRule, urn: string, outputs: Properties): boolean {
  const { type } = rule;
  return (
    hasName(rule, urn) && (!type || identityOf(urn).type === type.token || textNoteIn(outputs, "type") === type.name)
  );
}

/** Publishes the rules. The result exempts URNs from them, and must be called before those are registered. */
export function publishNotice(engine: Engine, rules: readonly ForgetRule[]): (claimed: readonly string[]) => void {
  const directory = directoryOf(engine);
  mkdirSync(directory, { recursive: true });
  removeOld(directory);
  const file = join(directory, prefixOf(engine) + randomUUID());
  const append = (line: Line): void => appendFileSync(file, `${JSON.stringify(line)}\n`);
  append({ rules });
  return (urns) => {
    const claimed = urns.filter((urn) => rules.some((rule) => hasName(rule, urn)));
    if (claimed.length > 0) append({ claimed });
  };
}

/** Throws if a notice cannot be read, so that nothing is destroyed in doubt. */
export function isToBeForgotten(engine: Engine, urn: string, outputs: Properties): boolean {
  const lines = noticesOf(engine).flatMap((file): Line[] =>
    // What follows the last line end is still being written.
    readFileSync(file, "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line)),
  );
  return (
    lines.some(({ rules }) => rules?.some((rule) => covers(rule, urn, outputs))) &&
    !lines.some(({ claimed }) => claimed?.includes(urn))
  );
}

function noticesOf(engine: Engine): string[] {
  const [directory, prefix] = [directoryOf(engine), prefixOf(engine)];
  try {
    return readdirSync(directory).flatMap((name) => (name.startsWith(prefix) ? join(directory, name) : []));
  } catch (cause) {
    if (errorCode(cause) === "ENOENT") return [];
    throw cause;
  }
}

function directoryOf({ environment }: Engine): string {
  return join(pulumiHome(environment), "hcl", "forget");
}

function prefixOf({ engineAddress }: Engine): string {
  return `${createHash("sha256").update(engineAddress).digest("hex").slice(0, 16)}-`;
}

function removeOld(directory: string): void {
  for (const path of namesIn(directory).map((name) => join(directory, name))) {
    const modified = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - modified > KEPT_FOR_MS) rmSync(path, { force: true });
  }
}
