import { ANY_SHAPE, type ObjectShape, type Shape } from "../../schema/shape.ts";
import { error, hasErrors } from "../../syntax/diagnostic.ts";
import { parseExpression } from "../../syntax/parse.ts";
import { quoteString } from "../../syntax/print.ts";
import { asLiteralString, asTraversal, type Traversal } from "../../syntax/static.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Expression } from "../../syntax/tree.ts";
import { ALIAS_SHAPE, HOOKS_SHAPE, OPTION_NAMES } from "../names.ts";
import { type Argument, argumentsOf, lineFor } from "./arguments.ts";
import { packageOf } from "./catalog.ts";
import { operandText, translate } from "./expressions.ts";
import { literalOf, namesIn } from "./program.ts";
import type { Scope } from "./scope.ts";
import { elementOf, listShape, propertyOf, resourceTokenOf } from "./shapes.ts";
import { attributeText, keyText, stepText } from "./text.ts";

/** What the options belong to. */
export interface OptionTarget {
  /** Absent for a module. */
  readonly package?: string;
  /** Where property paths start. */
  readonly shapes?: readonly ObjectShape[];
  readonly isModule?: boolean;
  /** The driver runs it. */
  readonly isDriven?: boolean;
}

/** Lines, by where they stand: in the block itself, or in the nested block of that name. */
export type OptionLines = Record<"meta" | "dependsOn" | "lifecycle" | "timeouts" | "pulumi", string[]>;

const PLACES: ReadonlyMap<string, Shape> = new Map([
  ["aliases", listShape(ALIAS_SHAPE)],
  ["hooks", HOOKS_SHAPE],
]);
const PATH_OPTIONS = new Set(["additionalSecretOutputs", "hideDiffs", "replaceOnChanges"]);
const WILDCARD = "__wildcard__";

/** Translates a block's PCL options, all but `range`, into lines of HCL. */
export function translateOptions(options: Iterable<Argument>, target: OptionTarget, scope: Scope): OptionLines {
  const lines: OptionLines = { meta: [], dependsOn: [], lifecycle: [], timeouts: [], pulumi: [] };
  for (const option of options) {
    const { name, expression, range } = option;
    const add = (where: keyof OptionLines, hclName: string, text: string): void => {
      lines[where].push(lineFor(range, hclName, text, scope));
    };
    if (name === "range" || isImplied(option, target, scope)) continue;
    if (name === "dependsOn") add("dependsOn", "depends_on", dependenciesText(expression, scope));
    else if (name === "provider" || name === "providers") {
      if (target.isModule) add("meta", "providers", moduleProvidersText(expression, scope));
      else add("meta", name, translate(expression, scope).text);
    } else if (name === "ignoreChanges") {
      const text = pathsText(expression, target, scope);
      add("lifecycle", "ignore_changes", text === '["*"]' ? "all" : text);
    } else if (name === "deleteBeforeReplace") add("lifecycle", "create_before_destroy", negation(expression, scope));
    else if (name === "customTimeouts" && target.isDriven) {
      const detail = "A Terraform provider takes no notice of customTimeouts, so they are left out.";
      scope.module.report(error("Unsupported option", detail, range, "If the type has a timeouts block, write that."));
    } else if (name === "customTimeouts") lines.timeouts = timeoutLines(expression, scope);
    else {
      const hclName = OPTION_NAMES.get(name === "pluginDownloadUrl" ? "pluginDownloadURL" : name);
      if (!hclName) reportUnknown(option, scope);
      else if (PATH_OPTIONS.has(name)) add("pulumi", hclName, pathsText(expression, target, scope));
      else add("pulumi", hclName, translate(expression, scope, PLACES.get(name) ?? ANY_SHAPE).text);
    }
  }
  return lines;
}

/** `required_providers` states the package's version. */
function isImplied(option: Argument, target: OptionTarget, { module }: Scope): boolean {
  const version = module.catalog.get(target.package ?? "")?.version;
  return option.name === "version" && module.pinsVersions && version !== undefined && literalOf(option) === version;
}

function reportUnknown({ name, nameRange }: Argument, { module }: Scope): void {
  module.report(
    error("Unknown option", `PCL has no option "${name}".`, nameRange, didYouMean(name, OPTION_NAMES.keys())),
  );
}

function negation(expression: Expression, scope: Scope): string {
  if (expression.kind === "bool") return String(!expression.value);
  return `!${operandText(expression, translate(expression, scope).text)}`;
}

/** `depends_on` takes only references, so a computed entry becomes all that it is computed from. */
function dependenciesText(expression: Expression, scope: Scope): string {
  const items = expression.kind === "tuple" ? expression.items : [expression];
  const references = items.flatMap((item) => {
    const traversal = asTraversal(item);
    const isWhole = traversal?.steps.every(({ kind }) => kind === "index") && !scope.symbols.has(traversal.root);
    if (isWhole) return [translate(item, scope).text];
    return namesIn(item).flatMap((name) => scope.module.bindings.get(name)?.text ?? []);
  });
  return `[${[...new Set(references)].join(", ")}]`;
}

/** A module takes a map by package, where a component also takes one provider or a list. */
function moduleProvidersText(expression: Expression, scope: Scope): string {
  const items = expression.kind === "tuple" ? expression.items : [expression];
  const lines =
    argumentsOf(expression)?.map((item) => attributeText(keyText(item.name), translate(item.expression, scope).text)) ??
    items.flatMap((item) => {
      const { text, shape } = translate(item, scope);
      const token = resourceTokenOf(shape);
      if (token !== undefined) return [attributeText(keyText(packageOf(token)), text)];
      const detail = "A module's providers are given by package, and the package of this one is not known.";
      scope.module.report(error("Cannot translate providers", detail, item.range));
      return [];
    });
  return `{\n${lines.join("\n")}\n}`;
}

export function timeoutLines(expression: Expression, scope: Scope): string[] {
  const written = argumentsOf(expression);
  if (written)
    return written.map((item) => lineFor(item.range, item.name, translate(item.expression, scope).text, scope));
  const object = operandText(expression, translate(expression, scope).text);
  return ["create", "update", "delete", "read"].map((name) => attributeText(name, `try(${object}.${name}, null)`));
}

/** Bare paths where they can be, and else strings. */
function pathsText(expression: Expression, { shapes = [] }: OptionTarget, scope: Scope): string {
  const traversals = expression.kind === "tuple" ? expression.items.map(asPath) : [undefined];
  if (!traversals.every((traversal) => traversal !== undefined)) {
    const detail = "Property paths must be written out, so that their names can be translated.";
    scope.module.report(error("Cannot translate property paths", detail, expression.range));
    return translate(expression, scope).text;
  }
  const paths = traversals.map((traversal) => pathText(traversal, shapes));
  const areBare = paths.every((path) => !path.includes(WILDCARD) && !/^(var|local|each|module)\b/.test(path));
  return `[${paths.map((path) => (areBare ? path : quoteString(path.replaceAll(`.${WILDCARD}`, "[*]").replace(WILDCARD, "*")))).join(", ")}]`;
}

function asPath(item: Expression): Traversal | undefined {
  const written = asLiteralString(item);
  if (written === undefined) return asTraversal(item);
  const text = written.replace(/^\*/, WILDCARD).replace(/\[\*\]|\.\*/g, `.${WILDCARD}`);
  const { expression, diagnostics } = parseExpression({ name: "a property path", text });
  return hasErrors(diagnostics) ? undefined : asTraversal(expression);
}

function pathText({ root, steps }: Traversal, shapes: readonly ObjectShape[]): string {
  const first = shapes.map((shape) => propertyOf(shape, root)).find(Boolean);
  let text = first?.name ?? root;
  let shape = first?.shape ?? ANY_SHAPE;
  for (const step of steps) {
    if (shape.kind === "single") [text, shape] = [`${text}[0]`, shape.element];
    const key = step.kind === "attribute" ? step.name : step.key;
    const property = propertyOf(shape, key);
    if (property || step.kind === "attribute") text += stepText(property?.name ?? key);
    else text += `[${step.keyType === "number" ? key : quoteString(key)}]`;
    shape = property?.shape ?? elementOf(shape);
  }
  return text;
}
