// The `options` block, from HCL's options, `lifecycle` and `timeouts`.

import { bindingOf } from "../../check/checked-program.ts";
import type { NodeOf } from "../../check/graph/node.ts";
import type { Argument, Located, PropertyPath, PropertyPaths, Resource } from "../../config/model.ts";
import { PATH_OPTIONS, parsePropertyPath, readPropertyPaths } from "../../config/property-paths.ts";
import { pulumiPath } from "../../schema/paths.ts";
import { BOOL_SHAPE, type ObjectShape, type Shape } from "../../schema/shape.ts";
import { type Range, spanning } from "../../syntax/source.ts";
import type { Expression } from "../../syntax/tree.ts";
import { listShape } from "../from-pcl/shapes.ts";
import { blockIfAny, stepText } from "../from-pcl/text.ts";
import { ALIAS_SHAPE, HOOKS_SHAPE, OPTION_NAMES } from "../names.ts";
import { concatenated } from "./access.ts";
import {
  binaryCode,
  boolCode,
  type Code,
  callCode,
  lineOf,
  listCode,
  literalOf,
  recordCode,
  stringCode,
  unaryCode,
} from "./code.ts";
import { resourcesIn } from "./dependencies.ts";
import { convert } from "./expressions.ts";
import { countedList } from "./repetition.ts";
import { commented, notImplemented, type Scope, warn } from "./scope.ts";
import { elementShape, isNumber, isResource, NO_SHAPE } from "./shapes.ts";

const PCL_NAMES: ReadonlyMap<string, string> = new Map(Array.from(OPTION_NAMES, ([pcl, hcl]) => [hcl, pcl]));
const PLACES: ReadonlyMap<string, Shape> = new Map([
  ["aliases", listShape(ALIAS_SHAPE)],
  ["hooks", HOOKS_SHAPE],
  ["protect", BOOL_SHAPE],
  ["retain_on_delete", BOOL_SHAPE],
]);

/** The converter's argument that lets a resource's options differ between its instances. */
export const INSTANCE_OPTIONS = "--instance-options";
export const INSTANCE_OPTIONS_HINT = `For TypeScript, Python or HCL, convert with: -- ${INSTANCE_OPTIONS}`;

/** Where the property paths of a block start. */
export interface PathShapes {
  readonly inputs: ObjectShape;
  readonly outputs: ObjectShape;
  /** The attributes that are no inputs in PCL, or that are not stored. */
  readonly leavesOut?: readonly string[];
}

/** The options of one block, by PCL name. */
export class Options {
  readonly #scope: Scope;
  readonly #values = new Map<string, Code>();
  readonly #sources = new Map<string, Range>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  get(name: string): Code | undefined {
    return this.#values.get(name);
  }

  set(name: string, code: Code | undefined): void {
    if (code) this.#values.set(name, code);
  }

  /** Joins a list to the one that the option has. */
  append(name: string, list: Code): void {
    const earlier = this.get(name);
    if (list.items?.length !== 0) this.set(name, earlier ? concatenated([earlier, list], this.#scope) : list);
  }

  /** Where an option and the lifecycle say the same thing, the more careful one wins. */
  turnOn(name: string, flag: Code | undefined): void {
    const earlier = this.get(name);
    this.set(name, earlier && flag ? binaryCode(earlier, "||", flag) : flag);
  }

  /** Takes those of HCL's options that PCL has under another name. */
  addWritten(written: ReadonlyMap<string, Argument>, shapes: PathShapes | undefined): void {
    const scope = this.#scope;
    for (const { name, nameRange, expression } of written.values()) {
      const pclName = PCL_NAMES.get(name);
      if (pclName === undefined || expression.kind === "null") continue;
      this.#sources.set(pclName, spanning(nameRange, expression.range));
      if (PATH_OPTIONS.has(name) && shapes) {
        const paths = convertPaths(
          readPropertyPaths(expression, []),
          name === "additional_secret_outputs" ? { ...shapes, leavesOut: [] } : shapes,
          scope,
        );
        this.set(pclName, name === "additional_secret_outputs" ? topLevelNames(paths) : paths);
      } else if (name === "aliases") this.set(pclName, convertAliases(expression, scope));
      else if (name === "replace_with") this.set(pclName, flattened(convert(expression, scope), scope));
      else this.set(pclName, convert(expression, scope, PLACES.get(name)));
    }
  }

  /** In PCL the options of a resource, unlike those of a component, cannot see `range`. */
  refuseUsesOfRange(block: Range): void {
    for (const [name, { text }] of this.#usesOfRange()) {
      const detail = `In PCL, the ${name} option cannot differ between the instances of a resource.`;
      warn(this.#scope, "Not converted", detail, this.#sources.get(name) ?? block, INSTANCE_OPTIONS_HINT);
      this.set(name, callCode("notImplemented", [stringCode(text)]));
    }
  }

  #usesOfRange(): [string, Code][] {
    return [...this.#values].filter(([name, { text }]) => name !== "range" && usesRange(text));
  }

  /** The `options` block, as a group of lines for `blockText`. */
  block(): string[] {
    // Over a number, TypeScript's loop variable is that number, which its options would take for an object.
    const count = this.get("range");
    if (count && isNumber(count.shape) && this.#usesOfRange().length > 0)
      this.set("range", countedList(count, this.#scope));
    const lines = Array.from(this.#values, ([name, code]) => {
      const source = this.#sources.get(name);
      return source ? commented(this.#scope, source, lineOf(name, code)) : lineOf(name, code);
    });
    return blockIfAny("options", lines);
  }
}

export function usesRange(text: string): boolean {
  return /(?<![\w.])range\.(?:key|value)\b/.test(text);
}

function flattened(resources: Code, scope: Scope): Code {
  if (!resources.items) return resources.shape.kind === "any" ? resources : resourcesIn(resources, scope);
  return concatenated(
    resources.items.map((item) => resourcesIn(item, scope)),
    scope,
  );
}

/** A string is a URN in PCL, and in HCL an old name too. */
function convertAliases(expression: Expression, scope: Scope): Code {
  const list = convert(expression, scope, PLACES.get("aliases"));
  if (!list.items) return list;
  return listCode(
    list.items.map((alias) => {
      const [start] = alias.parts ?? [];
      if (alias.parts && !(typeof start === "string" && start.startsWith("urn:pulumi:")))
        return recordCode([["name", alias]]);
      const missing = ["stack", "project", "parent_urn"].find((key) => alias.members?.has(key));
      return missing
        ? notImplemented(scope, expression.range, `An alias in PCL has no ${missing}.`, "Give the old URN instead.")
        : alias;
    }),
  );
}

function convertPaths(paths: PropertyPaths, shapes: PathShapes, scope: Scope): Code {
  if (paths.kind === "computed") {
    const texts = convert(paths.expression, scope).items?.map((item) => parsePropertyPath(literalOf(item) ?? ""));
    const { range } = paths.expression;
    if (!texts?.every((path) => path !== undefined))
      return notImplemented(scope, range, "PCL's property paths cannot be computed.");
    return convertPaths({ kind: "written", paths: texts.map((value) => ({ value, range })) }, shapes, scope);
  }
  const isAll = paths.kind === "all" || paths.paths.some(({ value }) => value[0] === "*");
  const isKept = (name: string | number | undefined): boolean => !shapes.leavesOut?.includes(String(name));
  if (isAll) {
    const inputs = [...shapes.inputs.properties.values()].filter(({ name }) => isKept(name));
    return listCode(inputs.map(({ pulumiName }) => pathCode([pulumiName])));
  }
  return listCode(paths.paths.flatMap((path) => (isKept(path.value[0]) && convertPath(path, shapes, scope)) || []));
}

function convertPath(path: Located<PropertyPath>, { inputs, outputs }: PathShapes, scope: Scope): Code | undefined {
  const text = pulumiPath(path, [inputs, outputs], scope.module.program.diagnostics);
  const steps = text === undefined ? undefined : parsePropertyPath(text);
  if (steps?.includes("*")) return notImplemented(scope, path.range, "PCL's property paths have no wildcards.");
  return steps && pathCode(steps);
}

function pathCode([first, ...rest]: PropertyPath): Code {
  const steps = rest.map((step) => (typeof step === "number" ? `[${step}]` : stepText(step)));
  return { text: first + steps.join(""), shape: NO_SHAPE };
}

/** The engine makes only whole outputs secret. */
function topLevelNames(paths: Code): Code {
  const shorten = (path: Code): Code =>
    path.text.includes("(") ? path : pathCode([path.text.split(/[.[]/, 1)[0] ?? ""]);
  return paths.items ? listCode(paths.items.map(shorten)) : paths;
}

/**
 * Adds the options that a resource's `lifecycle` and `timeouts` stand for.
 * `triggers` are values whose change replaces the resource, beside those that its lifecycle names.
 */
export function addLifecycle(
  options: Options,
  node: NodeOf<"resource">,
  shapes: PathShapes,
  triggers: readonly Code[],
  scope: Scope,
): void {
  const { lifecycle, timeouts } = node.resource;
  const flag = (expression: Expression | undefined): Code | undefined =>
    expression && convert(expression, scope, BOOL_SHAPE);
  const destroys = flag(lifecycle.destroy);
  options.turnOn("protect", flag(lifecycle.preventDestroy));
  options.turnOn("retainOnDelete", destroys && unaryCode("!", destroys));
  options.set("deleteBeforeReplace", deletesFirst(node, flag(lifecycle.createBeforeDestroy), scope));
  for (const paths of ignoredPaths(node, shapes)) options.append("ignoreChanges", convertPaths(paths, shapes, scope));
  addTriggers(options, node.resource, triggers, scope);
  // The driver takes them as an argument.
  if (bindingOf(scope.module.program.checked, node).type.implementation.kind === "driver") return;
  const durations = Array.from(
    timeouts.values(),
    ({ name, expression }) => [name, convert(expression, scope)] as const,
  );
  if (durations.length > 0) options.set("customTimeouts", recordCode(durations));
}

function deletesFirst(node: NodeOf<"resource">, createsFirst: Code | undefined, { module }: Scope): Code | undefined {
  const written = createsFirst && unaryCode("!", createsFirst);
  if (node.graph.tree.module.dialect.replacementOrder === "create-first") return written;
  return module.program.createsFirst.has(node) ? boolCode(false) : (written ?? boolCode(true));
}

/** A resource's own, and those of the module calls above it that name one of its arguments. */
function ignoredPaths({ resource, graph }: NodeOf<"resource">, { inputs }: PathShapes): PropertyPaths[] {
  const found = resource.lifecycle.ignoreChanges ? [resource.lifecycle.ignoreChanges] : [];
  for (let caller = graph.caller; caller; caller = caller.graph.caller) {
    const inherited = caller.call.lifecycle.ignoreChanges;
    if (inherited?.kind === "all") found.push(inherited);
    if (inherited?.kind !== "written") continue;
    found.push({
      kind: "written",
      paths: inherited.paths.filter(({ value: [name] }) => inputs.properties.has(String(name))),
    });
  }
  const all = found.find(({ kind }) => kind === "all");
  return all ? [all] : found;
}

function addTriggers(options: Options, { lifecycle }: Resource, given: readonly Code[], scope: Scope): void {
  const values = [...given];
  for (const { expression } of lifecycle.replaceTriggeredBy) {
    const code = convert(expression, scope);
    if (!isResource(code.shape) && !isResource(elementShape(code.shape))) {
      values.push(code);
      continue;
    }
    options.append("replaceWith", resourcesIn(code, scope));
    const detail = "In PCL a resource is replaced when this one is replaced, but not when it is only updated.";
    warn(scope, "Narrower replacement trigger", detail, expression.range, "Name the attributes that matter instead.");
  }
  const written = options.get("replacementTrigger");
  if (written) values.push(written);
  options.set("replacementTrigger", values.length > 1 ? listCode(values) : values[0]);
}
