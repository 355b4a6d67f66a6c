import type { FunctionContext, FunctionDefinition } from "../functions/function.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { Value } from "../values/value.ts";

/** The start of a traversal that names something in a module. Its range covers just that start. */
export type Reference = { readonly range: Range } & (
  | { readonly kind: "variable" | "local"; readonly name: string }
  | {
      readonly kind: "resource" | "data" | "ephemeral";
      readonly type: string;
      readonly name: string;
      /** The traversal goes on with an index or a splat. */
      readonly indexed: boolean;
      /** The attribute that the traversal reads, after any index or splat, when the source names one. */
      readonly attribute?: NamedStep;
    }
  | {
      readonly kind: "module";
      readonly name: string;
      readonly indexed: boolean;
      /** What picks the instances is a splat, or a key that is not a literal. */
      readonly computed: boolean;
      /**
       * The output that the traversal reads, after any index or splat, when the source names one.
       * With it, the reference's value may hold this output alone; without, it holds all.
       */
      readonly output?: NamedStep;
    }
  | { readonly kind: "call"; readonly resource: string; readonly method: string }
  | { readonly kind: "self"; readonly attribute?: NamedStep }
  /** `count.index`, `each.key`, `path.module`, `pulumi.stack`, `terraform.workspace` and their siblings. */
  | { readonly kind: "count" | "each" | "path" | "pulumi" | "terraform"; readonly name: string }
);

export interface NamedStep {
  readonly name: string;
  readonly range: Range;
}

/** All that evaluation sees of the world. */
export interface Scope {
  readonly context: FunctionContext;
  /** Names that hide references, such as a `dynamic` block's iterator. */
  readonly symbols?: ReadonlyMap<string, Value>;
  /** A lookup that fails adds a diagnostic and gives an unknown, so that checking goes on. `try` does not catch it. */
  lookUp(reference: Reference, diagnostics: Diagnostic[]): Value;
  /** Asked for any name that the library lacks, such as `provider::time::rfc3339_parse`. */
  findFunction?(name: string): FunctionDefinition | undefined;
}
