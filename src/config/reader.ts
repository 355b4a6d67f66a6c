import { evaluateConstant } from "../eval/constant.ts";
import { referencesOf } from "../eval/references.ts";
import type { Reference } from "../eval/scope.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { Attribute, Expression } from "../syntax/tree.ts";
import { ConversionError, convert } from "../values/convert.ts";
import { BOOL, type PrimitiveType, STRING } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Dialect } from "./dialect.ts";
import type { Located } from "./model.ts";

/** What an expression may use because of where it stands. */
export interface Place {
  readonly count?: boolean;
  readonly each?: boolean;
  readonly self?: boolean;
  /** The expression is in a provisioner or a connection, which run once their resource exists. */
  readonly provisioner?: boolean;
  /** The expression is in a hook, which is evaluated only if the engine runs it. */
  readonly hook?: boolean;
  /** The expression is an entry of `depends_on`, whose value is never used. */
  readonly orderOnly?: boolean;
  /** The expression is evaluated for its resource's deletion, when nothing else need exist. */
  readonly destroy?: boolean;
  /** The address of the resource or local that the expression is part of. */
  readonly owner?: string;
  /** The `check` block around the expression. */
  readonly check?: string;
  /** The iterators of the `dynamic` blocks around the expression. */
  readonly iterators?: ReadonlySet<string>;
}

/** An expression that is evaluated when the program runs. */
export interface Site {
  readonly expression: Expression;
  readonly place: Place;
  readonly references: readonly Reference[];
}

/** Adds the problems of an expression to `diagnostics`, with the severity that they have in its place. */
export function reportAt(
  place: Place,
  dialect: Dialect,
  problems: readonly Diagnostic[],
  diagnostics: Diagnostic[],
): void {
  const isTolerated = place.iterators !== undefined && dialect.dynamicContentSeverity === "warning";
  for (const problem of problems) diagnostics.push(isTolerated ? { ...problem, severity: "warning" } : problem);
}

/** What the readers of one module's blocks share. */
export class Reader {
  readonly dialect: Dialect;
  readonly diagnostics: Diagnostic[];
  readonly sites: Site[] = [];
  /** The addresses of the module's resources and locals. */
  readonly declared: ReadonlySet<string>;
  /** `aws.east`, for each configuration that the module declares or expects. */
  readonly providerAliases = new Set<string>();
  /** The local names that the module gives to Terraform providers. */
  readonly terraformProviders = new Set<string>();
  #references: Reference[] = [];

  constructor(dialect: Dialect, declared: ReadonlySet<string>, diagnostics: Diagnostic[]) {
    this.dialect = dialect;
    this.declared = declared;
    this.diagnostics = diagnostics;
  }

  error(summary: string, detail: string, range: Range, hint?: string): void {
    this.diagnostics.push(error(summary, detail, range, hint));
  }

  /** Gives what `read` gives, with the references that it came upon. An outer `collect` does not get them. */
  collect<T extends object>(read: () => T): T & { readonly references: readonly Reference[] } {
    const outer = this.#references;
    const references: Reference[] = [];
    this.#references = references;
    const result = read();
    this.#references = outer;
    return { references, ...result };
  }

  /** Counts references towards the declaration being read. */
  include(references: readonly Reference[]): void {
    for (const reference of references) this.#references.push(reference);
  }

  /** Records an expression that the runtime will evaluate. */
  site(expression: Expression, place: Place): Site {
    const problems: Diagnostic[] = [];
    const site = { expression, place, references: referencesOf(expression, problems, place.iterators) };
    reportAt(place, this.dialect, problems, this.diagnostics);
    this.sites.push(site);
    this.include(site.references);
    return site;
  }

  expression(attribute: Attribute | undefined, place: Place): Expression | undefined {
    return attribute && this.site(attribute.expression, place).expression;
  }

  text(attribute: Attribute | undefined): Located<string> | undefined {
    const value = attribute && this.#constant(attribute, STRING);
    return attribute && value?.kind === "string"
      ? { value: value.value, range: attribute.expression.range }
      : undefined;
  }

  flag(attribute: Attribute | undefined): boolean | undefined {
    const value = attribute && this.#constant(attribute, BOOL);
    return value?.kind === "bool" ? value.value : undefined;
  }

  #constant({ name, expression }: Attribute, type: PrimitiveType): Value | undefined {
    try {
      const value = convert(evaluateConstant(expression, this.diagnostics), type);
      if (value.kind !== "null") return value;
    } catch (cause) {
      if (!(cause instanceof ConversionError)) throw cause;
    }
    const wanted = type.kind === "bool" ? "true or false" : "a string";
    this.error("Wrong type of value", `The argument "${name}" must be ${wanted}.`, expression.range);
    return undefined;
  }
}
