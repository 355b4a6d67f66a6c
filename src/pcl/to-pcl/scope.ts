import type { CheckedProgram } from "../../check/checked-program.ts";
import type { GraphNode, ModuleGraph } from "../../check/graph/node.ts";
import type { Package } from "../../schema/package.ts";
import type { Property, Shape } from "../../schema/shape.ts";
import { type Diagnostic, warning } from "../../syntax/diagnostic.ts";
import { type Range, type SourceFile, textOf } from "../../syntax/source.ts";
import type { Comments } from "../from-pcl/comments.ts";
import { type Code, callCode, stringCode } from "./code.ts";
import { camelName, type Names } from "./names.ts";
import type { Repeated } from "./repetition.ts";
import { NO_SHAPE } from "./shapes.ts";

export interface ConversionSettings {
  /** From the program's directory to the project's, with forward slashes. */
  readonly pathToProject: string;
  /** A resource's options may use `range`. PCL does not allow that, but some languages generate it rightly. */
  readonly instanceOptions: boolean;
}

export interface ProgramContext extends ConversionSettings {
  readonly checked: CheckedProgram;
  readonly diagnostics: Diagnostic[];
  readonly modules: ReadonlyMap<ModuleGraph, ModuleContext>;
  /** What each node is referred to as, once it is converted. */
  readonly codes: Map<GraphNode, Code>;
  /** How each module is called, once that is converted. */
  readonly calls: Map<ModuleGraph, Repeated>;
  /** The resources that `create_before_destroy` spreads to. */
  readonly createsFirst: ReadonlySet<GraphNode>;
  /** The variables whose arguments PCL cannot take. */
  readonly circular: ReadonlySet<GraphNode>;
  /** The blocks whose resources get other names in state, and an alias. */
  readonly renamed: Range[];
  readonly packages: ReadonlySet<Package>;
  /** Undefined for a file that is no part of the program's source, such as a template. */
  commentsOf(file: SourceFile): Comments | undefined;
}

/** One module at one place in the tree. */
export interface ModuleContext {
  readonly program: ProgramContext;
  readonly graph: ModuleGraph;
  readonly names: Names;
  /** Where its files are in the converted project: `path.module`. */
  readonly path: string;
  /** The packages whose functions it calls, by their local names. */
  readonly functionProviders: ReadonlyMap<string, Package>;
  readonly usedPackages: Set<Package>;
  readonly pieces: Piece[];
  /** The lines of the `component` block that calls it. */
  readonly inputs: Piece[];
  /** The module's outputs, as the properties that PCL's rules give its component. */
  readonly outputs: Map<string, Property>;
}

/** Top-level PCL, and the declaration that it was made from. */
export interface Piece {
  readonly range: Range;
  readonly text: string;
}

export interface Scope {
  readonly module: ModuleContext;
  /** What loops bind, by HCL name; and `count`, `each` and `self`, as objects. */
  readonly symbols: ReadonlyMap<string, Code>;
  /** The PCL names of the loop variables in sight. */
  readonly loopNames: readonly string[];
}

export function moduleScope(module: ModuleContext): Scope {
  return { module, symbols: new Map(), loopNames: [] };
}

export function moduleOf({ modules }: ProgramContext, graph: ModuleGraph | undefined): ModuleContext {
  const module = graph && modules.get(graph);
  if (!module) throw new Error("A module was not loaded");
  return module;
}

export function withSymbol(scope: Scope, name: string, code: Code): Scope {
  return { ...scope, symbols: new Map(scope.symbols).set(name, code) };
}

/**
 * Names a loop variable, and gives the scope that has it.
 * PCL has no `var.` or `local.`, so the name differs from all others in sight.
 */
export function declareLoopVariable(scope: Scope, wanted: string, shape: Shape): [Code, Scope] {
  const base = camelName(scope.module.names.has(camelName(wanted)) ? `${wanted}_item` : wanted);
  let text = base;
  for (let suffix = 2; scope.module.names.has(text) || scope.loopNames.includes(text); suffix++) text = base + suffix;
  return [
    { text, shape },
    { ...scope, loopNames: [...scope.loopNames, text] },
  ];
}

/** Tells of a difference in a part that is converted all the same. */
export function warn({ module }: Scope, summary: string, detail: string, range: Range, hint?: string): void {
  module.program.diagnostics.push(warning(summary, detail, range, hint));
}

export function warnOfSet(scope: Scope, range: Range): void {
  const detail = "PCL has no sets, so this is a list, which is neither sorted nor rid of repeated items.";
  warn(scope, "Set converted to a list", detail, range, "Check that nothing depends on its order or length.");
}

/** Warns, and gives code that fails until it is replaced. */
export function notImplemented(scope: Scope, range: Range, detail: string, hint?: string): Code {
  warn(scope, "Not converted", detail, range, hint ?? "Replace the notImplemented that stands for it.");
  return callCode("notImplemented", [stringCode(textOf(range).trim())], NO_SHAPE);
}

/**
 * Warns of something unconverted that has no place in an expression, and adds a variable that fails until it is
 * replaced. `name` suggests the variable's name.
 */
export function leaveOut(scope: Scope, name: string, range: Range, detail: string, hint?: string): void {
  const { text } = notImplemented(scope, range, detail, hint);
  scope.module.pieces.push({ range, text: `${scope.module.names.claim(name)} = ${text}` });
}

/** A line between the comments that stand around its source. Nothing may follow the end of a heredoc. */
export function commented(scope: Scope, source: Range, line: string): string {
  if (line.endsWith("\nEOT")) return commentsAbove(scope, source) + line;
  return scope.module.program.commentsOf(source.file)?.around(source, line) ?? line;
}

export function commentsAbove({ module }: Scope, source: Range): string {
  return module.program.commentsOf(source.file)?.above(source.start) ?? "";
}
