// No count of rounds or parts can tell a value that is shared from one that is copied, so memory is measured.
// Whatever builds values or text says roughly how much it takes, which decides only how often the heap is looked at.
// The state is the process's, as the heap is. Limited work never waits, so two runs are never in it at once.

import { LimitError, MAX_EXPRESSION_MEMORY } from "./limits.ts";

const MEGABYTE = 2 ** 20;
const BYTES_BETWEEN_LOOKS = 8 * MEGABYTE;
const STRING_BYTES = 64;
const CHARACTER_BYTES = 24;
/** The part of Node's limit that is for new objects, and holds nothing for long. */
const YOUNG_GENERATION = 48 * MEGABYTE;
/** Beyond this share of its heap, Node may give up. */
const USABLE_SHARE = 0.7;
/** How far past a limit the heap may grow before garbage is collected again, as a share of that limit. */
const SLACK = 1 / 16;

/** While limited work goes on, with the size of the heap when that first looked at it. */
let work: { start?: number } | undefined;
/** The least that the heap has held since garbage was last collected here. */
let live = 0;
let bytesUntilLook = BYTES_BETWEEN_LOOKS;
/** Work that was stopped leaves garbage, which must not widen the allowance of the next. */
let wasStopped = false;

/**
 * Does work that may end in a `LimitError` for the memory that it holds. Work inside other work counts towards that.
 */
export function withinMemoryLimit<Result>(action: () => Result): Result {
  if (work) return action();
  work = {};
  try {
    return action();
  } finally {
    work = undefined;
  }
}

/** Tells of about this many bytes that were just taken. */
export function spendMemory(bytes: number): void {
  bytesUntilLook -= bytes;
  if (bytesUntilLook < 0) look(0);
}

/** Tells of a string that was just made. */
export function spendOnText(text: string): string {
  spendMemory(STRING_BYTES + text.length);
  return text;
}

/** Tells of a text that is to be taken apart into its characters. */
export function reserveForCharacters(text: string): void {
  reserveMemory(CHARACTER_BYTES * text.length);
}

/** Tells of about this many bytes that are to be taken in one step, which nothing could stop. */
export function reserveMemory(bytes: number): void {
  if (bytes > BYTES_BETWEEN_LOOKS) look(bytes);
  else spendMemory(bytes);
}

function look(wanted: number): void {
  bytesUntilLook = BYTES_BETWEEN_LOOKS;
  if (!work) return;
  if (wasStopped) collectGarbage();
  const { used_heap_size: used, heap_size_limit: heapLimit } = v8().getHeapStatistics();
  live = Math.min(live, used);
  work.start = Math.min(work.start ?? used, used);
  const forOne = Math.max(MAX_EXPRESSION_MEMORY, heapLimit / 8);
  const forAll = USABLE_SHARE * (heapLimit - YOUNG_GENERATION);
  if (used + wanted > forAll && live > (1 - SLACK) * forAll) {
    // Collecting for each of a thousand instances would take minutes, and free next to nothing.
    bytesUntilLook = 0;
    throw tooMuchMemory("The whole program", forAll);
  }
  const ceiling = Math.min(work.start + forOne, forAll);
  if (used + wanted <= Math.max(ceiling, live + SLACK * Math.min(forOne, forAll))) return;
  collectGarbage();
  if (live + wanted <= ceiling) return;
  wasStopped = true;
  throw ceiling < forAll ? tooMuchMemory("One expression", forOne) : tooMuchMemory("The whole program", forAll);
}

function tooMuchMemory(subject: string, limit: number): LimitError {
  const megabytes = Math.round(limit / MEGABYTE).toLocaleString("en-US");
  const advice = "Build less, or give Node more with NODE_OPTIONS=--max-old-space-size=<megabytes>.";
  return new LimitError(`${subject} may take at most ${megabytes} MB of memory. ${advice}`);
}

/** It takes milliseconds to load, and most runs never look at the heap. */
function v8(): typeof import("node:v8") {
  return require("node:v8");
}

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collect) {
    v8().setFlagsFromString("--expose-gc");
    collect = (require("node:vm") as typeof import("node:vm")).runInNewContext("gc") as () => void;
    // The code cache is valid only under the flags that it was made with.
    v8().setFlagsFromString("--no-expose-gc");
  }
  collect();
  live = v8().getHeapStatistics().used_heap_size;
  wasStopped = false;
}
