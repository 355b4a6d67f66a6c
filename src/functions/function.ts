import type { Range } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import { goQuote } from "../values/text.ts";
import type { Type } from "../values/type.ts";
import type { Value } from "../values/value.ts";

/** What a function may know of the run that calls it. */
export interface FunctionContext {
  /** Absolute. Relative paths start here, never at the process's directory. */
  readonly baseDirectory: string;
  /** Providers run in another directory, as they do for a component, so an asset's path must be absolute. */
  readonly providersRunElsewhere?: boolean;
  /** In a preview, `timestamp`, `uuid` and `bcrypt` are unknown. */
  readonly preview: boolean;
  /** What `plantimestamp` gives. */
  readonly startedAt: Date;
}

/** The context of one call, with what only the evaluator can do. */
export interface CallContext extends FunctionContext {
  readonly range: Range;
  /** The call is in a branch that is not known to be taken, so it must have no effect. */
  readonly isTentative: boolean;
  /** Evaluates template text that sees `variables` and the functions. Throws a `DiagnosticError`. */
  renderTemplate(template: TemplateSource, variables: ReadonlyMap<string, Value>): Value;
  /** Evaluates an expression that may use no references and no functions. Throws a `DiagnosticError`. */
  evaluateConstant(expression: Expression): Value;
}

export interface TemplateSource {
  readonly name: string;
  readonly text: string;
  readonly secret: boolean;
}

/** Unless a parameter allows them, the wrapper deals with null, unknown and marked arguments before the body runs. */
export interface Parameter {
  readonly name: string;
  readonly type: Type;
  readonly allowNull?: boolean;
  readonly allowUnknown?: boolean;
  readonly allowDynamicType?: boolean;
  readonly allowMarked?: boolean;
}

export interface FunctionDefinition {
  /** One line, for the reference page. */
  readonly description: string;
  readonly parameters: readonly Parameter[];
  readonly variadic?: Parameter;
  readonly returns: Type;
  /** Lets `f(unknown) != null` be known. */
  readonly neverNull?: boolean;
  /** Asked instead of the body when an argument is unknown. Narrows `returns`, or throws for a certain mistake. */
  resultType?(args: readonly Value[]): Type;
  /** Arguments have their parameters' types. Throws a `FunctionError` for a user's mistake. */
  body(args: readonly Value[], context: CallContext): Value;
}

/**
 * A user's mistake in a call.
 * The message is whole sentences, and holds no part of an argument: `QuotingError` is for that.
 */
export class FunctionError extends Error {
  /** The position of the argument at fault, if one is. */
  readonly argument: number | undefined;

  constructor(message: string, argument?: number) {
    // `try` and `can` make these by the thousand, and most of the cost would be a stack trace that nobody reads.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
    this.argument = argument;
  }
}

const LONGEST_QUOTE = 200;

/** Quotes text that came from an argument. The wrapper throws `redacted` in its place if any argument is secret. */
export class QuotingError extends FunctionError {
  readonly redacted: FunctionError;

  constructor(text: string, describe: (quoted: string) => string, argument?: number) {
    super(describe(goQuote(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text)), argument);
    this.redacted = new FunctionError(describe("(sensitive value)"), argument);
  }
}
