import type { Binding } from "./scope.ts";

/** A declaration whose name is bound. The rest of it is written once all names are. */
export interface Draft {
  readonly binding?: Binding;
  write(): Written;
}

export interface Written {
  readonly block?: string;
  /** A line of a `locals` block. */
  readonly local?: string;
}
