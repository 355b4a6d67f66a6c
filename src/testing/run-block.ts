import type { CheckedProgram } from "../check/checked-program.ts";
import { distinct } from "../check/distinct.ts";
import type { GraphNode } from "../check/graph/node.ts";
import { nodesUnder, withAllNeeds } from "../check/graph/node.ts";
import type { BlockCategory } from "../check/option-names.ts";
import { EngineError } from "../engine/monitor.ts";
import type { Scope } from "../eval/scope.ts";
import type { RunSettings } from "../runtime/core/run-settings.ts";
import type { Outcome } from "../runtime/deployment.ts";
import { withoutStack } from "../runtime/inspect.ts";
import type { InspectSettings } from "../runtime/load.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { collectThrown, error, hasErrors } from "../syntax/diagnostic.ts";
import { checkAssertions, outputsIn } from "./assertions.ts";
import type { Operation } from "./engine/stack.ts";
import { type Interrupts, TestStack } from "./engine/stack.ts";
import { planErrors, unexpectedProblems } from "./expected-failures.ts";
import { checkOverrides, checkRunBlock } from "./files/check.ts";
import type { RunBlock } from "./files/model.ts";
import { Catalog } from "./mocks/catalog.ts";
import { monitorWithoutEngine } from "./mocks/monitors.ts";
import type { Validator } from "./mocks/validator.ts";
import { type PassSettings, performTestPass } from "./pass.ts";
import type { Programs } from "./programs.ts";
import type { RunOutcome } from "./results.ts";
import { detached, type Instance, type TestState } from "./state.ts";
import { Targeting } from "./targeting.ts";
import { type FileValues, RunVariables } from "./variables.ts";

/** What the run blocks of a suite share. */
export interface SuiteContext {
  readonly settings: InspectSettings;
  readonly names: Pick<RunSettings, "project" | "stack" | "organization">;
  readonly interrupts: Interrupts;
  readonly programs: Programs;
  readonly validator: Validator;
}

/** Plans or applies a run block on its state, and checks its assertions. */
export async function executeRunBlock(
  block: RunBlock,
  state: TestState,
  values: FileValues,
  context: SuiteContext,
): Promise<RunOutcome> {
  const diagnostics: Diagnostic[] = [];
  try {
    const { tree } = await context.programs.load(block.module);
    const variables = new RunVariables(values, block, tree.module);
    diagnostics.push(...checkOverrides(block.overrides, [tree]), ...checkRunBlock(block, values.file, tree.module));
    const rootValues = hasErrors(diagnostics) ? new Map() : variables.rootValues(diagnostics);
    if (hasErrors(diagnostics)) return { status: "error", diagnostics: distinct(diagnostics) };

    const { program, providers } = await context.programs.check(values.file, block, rootValues);
    const settings = {
      program,
      providers,
      validator: context.validator,
      catalog: new Catalog(values.file, block, variables.runScope),
      targeting: new Targeting(block.options, program.root),
      prior: state.instances,
      fileScope: variables.fileScope,
    };
    const outcome = await new Execution(block, state, settings, variables.runScope, context).perform();
    return { ...outcome, diagnostics: [...diagnostics, ...outcome.diagnostics] };
  } catch (cause) {
    collectThrown(cause, diagnostics);
    return { status: "error", diagnostics };
  }
}

const UNFINISHED: RunOutcome = { status: "error", diagnostics: [] };

const INTERRUPTED: RunOutcome = {
  status: "error",
  diagnostics: [error("Test interrupted", "This run block did not get to its end.")],
};

class Execution {
  readonly #block: RunBlock;
  readonly #state: TestState;
  readonly #settings: PassSettings;
  readonly #scope: Scope;
  readonly #context: SuiteContext;
  #outcome = UNFINISHED;
  #applied: TestState["instances"] | undefined;

  constructor(block: RunBlock, state: TestState, settings: PassSettings, scope: Scope, context: SuiteContext) {
    this.#block = block;
    this.#state = state;
    this.#settings = settings;
    this.#scope = scope;
    this.#context = context;
  }

  async perform(): Promise<RunOutcome> {
    if (this.#state.stack || !(await this.#inProcess())) await this.#withEngine();
    if (this.#applied) this.#state.instances = this.#applied;
    const isCutShort = this.#context.interrupts.stop.aborted && this.#outcome.status === "error";
    return isCutShort ? INTERRUPTED : this.#outcome;
  }

  /** Gives false on reaching something real. Nothing has changed by then, so the engine can start afresh. */
  async #inProcess(): Promise<boolean> {
    let isReal = false;
    const onReal = (): never => {
      isReal = true;
      throw new EngineError("This needs the engine.", true);
    };
    for (const preview of this.#block.command === "plan" ? [true] : [true, false]) {
      const { settings, names } = this.#context;
      const monitor = monitorWithoutEngine({ ...names, preview }, onReal);
      const mayGoOn = await this.#pass({ ...withoutStack(settings), ...names, preview, monitor }, onReal);
      if (isReal || !mayGoOn) break;
    }
    return !isReal;
  }

  async #withEngine(): Promise<void> {
    const { settings, names, interrupts } = this.#context;
    const { command, options } = this.#block;
    const { targeting, prior } = this.#settings;
    const urnsWhere = (picks: (instance: Instance) => boolean): string[] =>
      [...prior.values()].filter(picks).flatMap(({ urn }) => urn ?? []);
    this.#outcome = UNFINISHED;
    this.#applied = undefined;
    this.#state.stack ??= await TestStack.create(settings, names, interrupts);
    let isStoppedByUs = false;
    const operation: Operation = {
      // The engine would delete what a refresh-only run leaves unregistered, so that is only previewed.
      preview: command === "plan" || options.refreshOnly,
      refresh: options.refresh && urnsWhere(() => true).length > 0 && (this.#state.teardown ? "by program" : true),
      replace: urnsWhere(({ address }) => targeting.replaces(address)),
      exclude: urnsWhere(({ address }) => !targeting.includes(address)),
    };
    const settingsFor = (engine: RunSettings): RunSettings => ({ ...engine, ...settings, signal: engine.signal });
    const teardown = async (engine: RunSettings): Promise<Outcome> => {
      await performTestPass({ ...this.#settings, prior: this.#state.instances }, settingsFor(engine));
      // Whatever the program says, all is to be deleted.
      return { diagnostics: [], failed: false };
    };
    const { succeeded, diagnostics, stdout } = await this.#state.stack.run(operation, async (engine) => {
      if (!engine.preview) this.#state.teardown = isNeededToDestroy(this.#settings.program) ? teardown : undefined;
      isStoppedByUs = !(await this.#pass(settingsFor(engine)));
      return { diagnostics: [], failed: isStoppedByUs };
    });
    const own = this.#outcome;
    const isUnexplained = !succeeded && !isStoppedByUs && !hasErrors(diagnostics);
    const reported = isUnexplained ? [error("The Pulumi CLI failed", stdout.trim())] : diagnostics;
    // After an error of the engine, the assertions have seen a state that is not the one that was meant.
    this.#outcome =
      hasErrors(reported) && own.status !== "error"
        ? { status: "error", diagnostics: reported }
        : { ...own, diagnostics: [...reported, ...own.diagnostics] };
  }

  /** Tells whether the pass got to its end without an error, expected or not. */
  async #pass(engine: RunSettings, onReal?: () => never): Promise<boolean> {
    const block = this.#block;
    const pass = await performTestPass({ ...this.#settings, onReal }, engine);
    const isLast = !engine.preview || block.command === "plan" || block.options.refreshOnly;
    if (!isLast) {
      if (pass.failed) this.#outcome = { status: "error", diagnostics: distinct(planErrors(pass, block)) };
      return !pass.failed;
    }
    if (block.command === "apply") this.#applied = pass.instances;
    const problems = distinct(await unexpectedProblems(pass, block));
    if (hasErrors(problems) || (pass.failed && !hasErrors(pass.diagnostics))) {
      this.#outcome = { status: "error", diagnostics: problems };
    } else {
      const { status, diagnostics } = await checkAssertions(pass.root, block, this.#scope);
      const deleted =
        block.command === "plan" ? pass.deleted.map((each) => ({ ...each, action: "delete" as const })) : [];
      const outputs = new Map(Array.from(outputsIn(pass.root), ([name, value]) => [name, detached(value)]));
      const snapshot = { command: block.command, instances: [...pass.instances.values(), ...deleted], outputs };
      this.#outcome = { status, diagnostics: [...problems, ...diagnostics], snapshot };
    }
    return !pass.failed;
  }
}

/** Whether a program has hooks, or providers with ephemeral settings. State holds neither. */
function isNeededToDestroy({ root, bindings }: CheckedProgram): boolean {
  const inCategory = (category: BlockCategory): GraphNode[] =>
    nodesUnder(root).filter((node) => bindings.get(node)?.type.category === category);
  const isEphemeralNode = (node: GraphNode): boolean =>
    node.kind === "variable" ? node.variable.ephemeral : node.kind === "resource" && node.resource.mode === "ephemeral";
  return inCategory("pulumi_hook").length > 0 || [...withAllNeeds(inCategory("provider"))].some(isEphemeralNode);
}
