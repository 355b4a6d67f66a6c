import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { type Range, spanning } from "../syntax/source.ts";
import { closestName } from "../syntax/suggest.ts";
import type { Identifier, SplatStep } from "../syntax/tree.ts";
import type { NamedStep, Reference } from "./scope.ts";

export interface ReadReference {
  readonly reference: Reference;
  /** How many of the chain's steps are part of the reference. The rest apply to its value. */
  readonly length: number;
}

interface Form {
  /** How many names follow the first word. */
  readonly names: number;
  readonly example: string;
}

const FORMS: ReadonlyMap<string, Form> = new Map([
  ["var", { names: 1, example: "var.<name>" }],
  ["local", { names: 1, example: "local.<name>" }],
  ["module", { names: 1, example: "module.<name>.<output>" }],
  ["data", { names: 2, example: "data.<type>.<name>" }],
  ["ephemeral", { names: 2, example: "ephemeral.<type>.<name>" }],
  ["resource", { names: 2, example: "resource.<type>.<name>" }],
  ["call", { names: 2, example: "call.<resource name>.<method>" }],
  ["self", { names: 0, example: "self.<attribute>" }],
  ["count", { names: 1, example: "count.index" }],
  ["each", { names: 1, example: "each.key or each.value" }],
  ["path", { names: 1, example: "path.module, path.root or path.cwd" }],
  ["pulumi", { names: 1, example: "pulumi.stack, pulumi.project or pulumi.organization" }],
  ["terraform", { names: 1, example: "terraform.workspace" }],
  ["tofu", { names: 1, example: "tofu.workspace" }],
]);

/** Reads the start of a chain whose first word is not a loop variable or a symbol. Undefined when it is incomplete. */
export function readReference(root: Identifier, steps: readonly SplatStep[]): ReadReference | undefined {
  const length = FORMS.get(root.name)?.names ?? 1;
  const names = steps.slice(0, length).flatMap((step) => (step.kind === "attribute" ? [step.name] : []));
  if (names.length < length) return undefined;
  const range = spanning(root.range, (steps[length - 1] ?? root).range);
  return { reference: referenceTo(root.name, names, steps.slice(length), range), length };
}

function referenceTo(root: string, names: readonly string[], rest: readonly SplatStep[], range: Range): Reference {
  const [name = "", second = ""] = names;
  const indexed = rest[0] !== undefined && rest[0].kind !== "attribute";
  const attribute = attributeRead(rest);
  switch (root) {
    case "var":
      return { kind: "variable", name, range };
    case "local":
      return { kind: "local", name, range };
    case "module":
      return { kind: "module", name, indexed, computed: isComputed(rest[0]), output: attribute, range };
    case "data":
    case "ephemeral":
    case "resource":
      return { kind: root, type: name, name: second, indexed, attribute, range };
    case "call":
      return { kind: "call", resource: name, method: second, range };
    case "self":
      return { kind: "self", attribute: indexed ? undefined : attribute, range };
    case "count":
    case "each":
    case "path":
    case "pulumi":
    case "terraform":
      return { kind: root, name, range };
    case "tofu":
      return { kind: "terraform", name, range };
    default:
      return { kind: "resource", type: root, name, indexed, attribute, range };
  }
}

function isComputed(step: SplatStep | undefined): boolean {
  if (step?.kind !== "index") return step?.kind === "splat";
  const { key } = step;
  return key.kind === "template" ? key.parts.some(({ kind }) => kind !== "text") : key.kind !== "number";
}

/** The attribute that the steps read first, after at most one index or splat. */
function attributeRead([first, second]: readonly SplatStep[]): NamedStep | undefined {
  let step = first;
  if (first?.kind === "index") step = second;
  if (first?.kind === "splat") step = first.steps[0];
  return step?.kind === "attribute" ? { name: step.name, range: step.range } : undefined;
}

/**
 * The error for a word that is no whole reference.
 * `inSight` are the loop variables and symbols that it could be a misspelling of.
 */
export function incompleteReference({ name, range }: Identifier, inSight: Iterable<string>): Diagnostic {
  const form = FORMS.get(name);
  if (form !== undefined) {
    const detail = `"${name}" is not a value by itself, and cannot be indexed.`;
    return error("Incomplete reference", detail, range, `Write ${form.example}.`);
  }
  const meant = closestName(name, [...inSight, "true", "false", "null"]);
  const forms = `Write "${name}" in quotes for text, var.${name} for a variable, or ${name}.<name> for a resource.`;
  const hint = meant === undefined ? forms : `Did you mean ${meant}?`;
  return error("Invalid reference", `Nothing here is called "${name}".`, range, hint);
}
