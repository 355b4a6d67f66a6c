import type { Expression } from "../syntax/tree.ts";
import type { Evaluator } from "./frame.ts";

/** What compiling one form of expression needs of the whole. `compile.ts` implements it. */
export interface Compiler {
  compile(expression: Expression): Evaluator;
  /** Reserves a place in `Frame.slots`. */
  newSlot(): number;
  /** A compiler for the inside of a loop, where `name` means the value in `slot`. */
  binding(name: string, slot: number): Compiler;
  slotOf(name: string): number | undefined;
  /** What is compiled: part of a module, or a constant, which may use no reference or function. */
  readonly mode: "module" | "constant";
}
