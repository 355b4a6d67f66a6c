import type { Scope } from "../eval/scope.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Value } from "../values/value.ts";
import { formatAddress, type InstanceAddress, type Step } from "./addresses.ts";
import { andThen, type Eventual } from "./eventual.ts";
import type { Member } from "./expansion.ts";
import type { GraphNode, NodeOf } from "./graph/node.ts";
import { lookUp } from "./lookup.ts";
import type { ModuleInstance } from "./module-instance.ts";
import type { Run } from "./run.ts";

/** A place where expressions are evaluated. */
export interface Site {
  readonly instance: ModuleInstance;
  readonly node: GraphNode;
  /** What `count` and `each` stand for. */
  readonly member?: Member;
  /** The node's own value, for `self` and for a variable's validations. */
  readonly self?: Value;
  /** All the instances of the node's own block, for a provisioner that names it. */
  readonly block?: Value;
  /** The instance that messages name, where that is not just the module's. */
  readonly address?: InstanceAddress;
}

/** One instance of a `resource` or `data` block. */
export interface ResourceSite extends Site {
  readonly node: NodeOf<"resource">;
  readonly member: Member;
  readonly address: InstanceAddress;
  /** The last of its address. */
  readonly step: Step;
}

export type Computation<Result> = (scope: Scope, diagnostics: Diagnostic[]) => Result;

/** Each round lets provider functions nest one deeper. */
const MAX_ROUNDS = 64;

/** Runs a computation and reports what it finds, halting on an error. */
export function evaluateAt<Result>(site: Site, compute: Computation<Result>): Eventual<Result> {
  return andThen(tryAt(site, compute), ({ result, diagnostics }) => {
    reportAt(site, diagnostics);
    return result;
  });
}

/**
 * Evaluation cannot wait, so a provider function gives an unknown until its answer has come. The computation is
 * repeated until it has asked for nothing new, and so may have no side effects.
 */
export function tryAt<Result>(
  site: Site,
  compute: Computation<Result>,
  round = 1,
): Eventual<{ result: Result; diagnostics: Diagnostic[] }> {
  const { run } = site.instance;
  const awaited: Promise<unknown>[] = [];
  const diagnostics: Diagnostic[] = [];
  const scope: Scope = {
    context: run.functionContext,
    lookUp: (reference, found) => lookUp(site, reference, found),
    findFunction: (name) => run.providerFunctions.find(site, name, awaited),
  };
  const result = compute(scope, diagnostics);
  if (awaited.length === 0) return { result, diagnostics };
  return Promise.all(awaited).then(() =>
    round < MAX_ROUNDS ? tryAt(site, compute, round + 1) : { result, diagnostics: [unsettledFunctions(site)] },
  );
}

export function reportAt(site: Site, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) site.instance.run.report(diagnostics, () => addressAt(site));
}

export function addressAt({ instance, address }: Site): string | undefined {
  return describeAddress(instance.run, address ?? instance.address);
}

/** The root has no address, and an abstract pass has no instances to name. */
export function describeAddress(run: Run, address: InstanceAddress): string | undefined {
  return address.length === 0 || run.isAbstract ? undefined : formatAddress(address);
}

function unsettledFunctions({ node }: Site): Diagnostic {
  return error(
    "Provider function does not settle",
    `The arguments of a provider function here change with every evaluation, or calls nest over ${MAX_ROUNDS} deep.`,
    node.range,
    "Compute arguments such as uuid() in a local value of their own.",
  );
}
