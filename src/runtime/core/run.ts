import type { CheckedProgram } from "../../check/checked-program.ts";
import { EngineError, type Monitor } from "../../engine/monitor.ts";
import type { FunctionContext } from "../../functions/function.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { remembered } from "../../values/memoize.ts";
import type { Eventual } from "./eventual.ts";
import { offlineMonitor } from "./offline-monitor.ts";
import type { RunSettings } from "./run-settings.ts";

/**
 * One walk over a program. Only `deploy` talks to the engine; in the others every resource is unknown.
 * - `validate`: variables are unknown too, and each block has one instance, whatever its `count`.
 * - `describe`: the same, but module outputs keep their types, for a component's schema.
 * - `rehearse`: variables have their values, to find errors before an update changes anything.
 */
export type Pass = "validate" | "describe" | "rehearse" | "deploy";

/** Ends a piece of work whose failure the user has already been told of. */
export class Halted extends Error {}

type StateClass<State> = new (run: Run) => State;

/** What all the instances of one pass share. */
export class Run {
  readonly program: CheckedProgram;
  readonly pass: Pass;
  readonly settings: RunSettings;
  readonly monitor: Monitor;
  readonly functionContext: FunctionContext;
  readonly diagnostics: Diagnostic[] = [];
  failed = false;

  readonly #states = new Map<StateClass<object>, object>();
  readonly #work: Promise<unknown>[] = [];
  readonly #bugs: unknown[] = [];

  constructor(program: CheckedProgram, pass: Pass, settings: RunSettings) {
    this.program = program;
    this.pass = pass;
    this.settings = settings;
    this.monitor = pass === "deploy" ? settings.monitor : offlineMonitor(settings);
    this.functionContext = {
      baseDirectory: settings.programDirectory,
      providersRunElsewhere: program.componentName !== undefined && !settings.packaged,
      preview: settings.preview || pass !== "deploy",
      startedAt: program.startedAt,
    };
  }

  /** What a feature keeps for the length of this run. It is made on first use, so the run need know no feature. */
  state<State extends object>(Class: StateClass<State>): State {
    return remembered(this.#states, Class, () => new Class(this)) as State;
  }

  /** Whether variables, counts and keys are left unknown. */
  get isAbstract(): boolean {
    return this.pass === "validate" || this.pass === "describe";
  }

  /** Keeps the diagnostics, and halts the caller if one is an error. */
  report(diagnostics: readonly Diagnostic[], address?: () => string | undefined): void {
    for (const diagnostic of diagnostics) {
      this.diagnostics.push({ ...diagnostic, address: diagnostic.address ?? address?.() });
    }
    if (hasErrors(diagnostics)) {
      this.failed = true;
      throw new Halted();
    }
  }

  /** Runs work to its end, whatever else fails, and tells whether it succeeded. The run lasts until it has. */
  attempt(work: () => unknown, range?: Range, address?: () => string | undefined): Promise<boolean> {
    return this.#follow(Promise.resolve().then(work), range, address);
  }

  /**
   * Runs work to its end and tells whether it succeeded.
   * Unlike with `attempt`, the work starts before this returns, and may end before it too.
   */
  attemptNow(work: () => unknown, range: Range, address: () => string | undefined): Eventual<boolean> {
    try {
      const rest = work();
      return rest instanceof Promise ? this.#follow(rest, range, address) : true;
    } catch (cause) {
      this.#fail(cause, range, address);
      return false;
    }
  }

  /** Attempts the work for all the items side by side, and halts the caller, once all have ended, if any failed. */
  async each<Item, Result>(
    items: readonly Item[],
    range: Range,
    work: (item: Item) => Eventual<Result>,
    address?: (item: Item) => string | undefined,
  ): Promise<Result[]> {
    const results = new Array<Result>(items.length);
    const outcomes = items.map((item, position) => {
      const keepResult = async (): Promise<void> => {
        results[position] = await work(item);
      };
      return this.attemptNow(keepResult, range, () => address?.(item));
    });
    if ((await Promise.all(outcomes)).includes(false)) throw new Halted();
    return results;
  }

  /** Resolves when no work is left. Rejects if any met a bug of ours. */
  async finish(): Promise<void> {
    while (this.#work.length > 0) await this.#work.pop();
    if (this.#bugs.length > 0) throw this.#bugs[0];
  }

  #follow(work: Promise<unknown>, range: Range | undefined, address?: () => string | undefined): Promise<boolean> {
    const outcome = work.then(
      () => true,
      (cause: unknown) => {
        this.#fail(cause, range, address);
        return false;
      },
    );
    this.#work.push(outcome);
    return outcome;
  }

  #fail(cause: unknown, range: Range | undefined, address?: () => string | undefined): void {
    this.failed = true;
    if (cause instanceof DiagnosticError) {
      for (const diagnostic of cause.diagnostics) {
        this.diagnostics.push({ ...diagnostic, range: diagnostic.range ?? range, address: address?.() });
      }
    } else if (cause instanceof EngineError) {
      if (cause.aborted) return;
      this.diagnostics.push({ ...error("The engine refused a request", cause.message, range), address: address?.() });
    } else if (!(cause instanceof Halted)) {
      this.#bugs.push(cause);
    }
  }
}
