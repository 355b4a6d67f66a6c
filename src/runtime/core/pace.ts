import { setImmediate as nextTurn } from "node:timers/promises";
import type { Eventual } from "./eventual.ts";
import type { Run } from "./run.ts";

const BATCH = 512;

/**
 * Lets resources start a batch at a time, no faster than the engine takes them, so that a large program is never all
 * under way at once. It waits for no step to end, and so cannot block work that others need.
 */
export class Pace {
  /** Nothing reaches the engine before this. */
  start: Promise<unknown> | undefined;
  readonly #run: Run;
  #left = BATCH;
  #batch: Promise<void> | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  /** Resolves, in the order of asking, when one more may start. */
  turn(): Eventual<void> {
    if (this.#left === 0) {
      this.#left = BATCH;
      this.#batch = this.#after(this.#batch ?? this.start);
    }
    this.#left--;
    return this.#batch;
  }

  async #after(earlier: Promise<unknown> | undefined): Promise<void> {
    await earlier;
    await nextTurn();
    await this.#run.monitor.caughtUp?.();
  }
}
