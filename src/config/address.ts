import type { Range } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";

/** What a `moved`, `import` or `removed` block names, from its own module: a module call, or a resource in one. */
export interface Address {
  readonly modules: readonly AddressStep[];
  readonly resource?: AddressStep & { readonly type: string };
  readonly range: Range;
}

export interface AddressStep {
  readonly name: string;
  /** A literal, but in a block that may compute its keys. */
  readonly key?: Expression;
}
