import { ANY_SHAPE, type Shape } from "../../schema/shape.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { quoteString } from "../../syntax/print.ts";
import { type Range, textOf } from "../../syntax/source.ts";
import type { Catalog } from "./catalog.ts";
import type { Comments } from "./comments.ts";
import type { Namespace } from "./text.ts";

/** An HCL expression, and what is known of its value. A resource has the shape of a reference to it. */
export interface Code {
  /** Ends in a line break when it ends in a heredoc. */
  readonly text: string;
  readonly shape: Shape;
  /** Attributes that have expressions of their own, as `range.key` has `count.index`. */
  readonly members?: ReadonlyMap<string, Code>;
}

/** What a PCL name stands for. */
export interface Binding extends Code {
  /** It comes from something that the program itself made secret. */
  readonly secret?: boolean;
  /** The HCL label of a resource without `range`, by which a `call` block can name it. */
  readonly label?: string;
}

/** A module as its callers see it. Both maps are by PCL name. */
export interface ModuleInterface {
  readonly variableLabels: ReadonlyMap<string, string>;
  readonly outputs: Shape;
}

export interface ProgramContext {
  readonly catalog: Catalog;
  /** From the program's directory to the project's, with forward slashes. */
  readonly pathToProject: string;
  /** Whether `required_providers` lists every package with its version. */
  readonly pinsVersions: boolean;
  /** The providers that the program requires already, for code that is to stand beside it. */
  readonly required: ReadonlySet<string>;
  /** By directory. */
  readonly modules: ReadonlyMap<string, ModuleInterface>;
  /** Takes an error that leaves code to be finished by hand. It is a warning unless generation is strict. */
  readonly report: (problem: Diagnostic) => void;
}

export interface ModuleContext extends ProgramContext {
  readonly isRoot: boolean;
  readonly bindings: Map<string, Binding>;
  readonly localNames: Namespace;
  readonly dataNames: Namespace;
  /** The reference to each block that has been made from an expression, by what it does. */
  readonly hoistedReferences: Map<string, string>;
  /** The source of the arguments of each `call` block, by `<resource>.<method>`. */
  readonly methodBlocks: Map<string, string>;
}

export interface Scope {
  readonly module: ModuleContext;
  readonly comments: Comments;
  /** The names that a loop, `range` or a hook binds. */
  readonly symbols: ReadonlyMap<string, Code>;
  /** Takes the blocks that go before this declaration. Absent where an expression does not run exactly once. */
  readonly hoisted: string[] | undefined;
  /** What a block that is hoisted out of an expression is named after. */
  readonly owner: string;
}

/** The scope of an expression that runs many times, or only sometimes, and so can have no block hoisted out of it. */
export function innerScope(scope: Scope, symbols: Iterable<readonly [string, Code]> = []): Scope {
  return { ...scope, symbols: new Map([...scope.symbols, ...symbols]), hoisted: undefined };
}

/** Reports the problem, and gives code that fails if it is left as it is. */
export function untranslated(range: Range, problem: Diagnostic, scope: Scope): Code {
  scope.module.report(problem);
  return { text: `notImplemented(${quoteString(textOf(range))})`, shape: ANY_SHAPE };
}
