import { type Range, textOf } from "../../syntax/source.ts";
import { directoryOf, type ModuleNode } from "../workspace/program.ts";

/** Something that a module declares under a name. */
export interface Target {
  readonly node: ModuleNode;
  /** A data source and an ephemeral resource count as a `resource`. */
  readonly kind: "variable" | "local" | "output" | "resource" | "module";
  /** For a resource, its address. */
  readonly name: string;
}

/** A place where the name of a target is written. */
export interface Occurrence {
  readonly target: Target;
  /** Just the name, without quotes or what comes before its dot. */
  readonly range: Range;
  /** With those. */
  readonly written: Range;
  /** An address in a `moved` or `removed` block is `history`: it tells what the state once held. */
  readonly role: "declaration" | "use" | "history";
}

const PREFIXES = { variable: "var.", local: "local.", output: "output.", module: "module.", resource: "" } as const;

export function labelOf({ kind, name }: Omit<Target, "node">): string {
  return PREFIXES[kind] + name;
}

/** The last part of a resource's address, and all of any other name. */
export function ownNameOf({ name }: Pick<Target, "name">): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

export function isSameTarget(a: Target, b: Target): boolean {
  return a.kind === b.kind && a.name === b.name && directoryOf(a.node) === directoryOf(b.node);
}

/** `written` ends with the name, or is the name in quotes. */
export function occurrence(target: Target, written: Range, role: Occurrence["role"] = "use"): Occurrence {
  const text = textOf(written);
  const end = written.end - (/\\?"\]?$/.exec(text)?.[0].length ?? 0);
  // JSON may spell a name with escapes, so its length tells nothing.
  const [name = ""] = /(?:[\p{ID_Continue}-]|\\u[\da-fA-F]{4})*$/u.exec(text.slice(0, end - written.start)) ?? [];
  return { target, range: { file: written.file, start: end - name.length, end }, written, role };
}
