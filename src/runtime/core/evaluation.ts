import type { Scope } from "../../eval/scope.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { error } from "../../syntax/diagnostic.ts";
import type { Eventual } from "./eventual.ts";
import { andThen } from "./eventual.ts";
import { lookUp } from "./lookup.ts";
import type { Site } from "./site.ts";
import { reportAt } from "./site.ts";
import { Substitutes } from "./substitutes.ts";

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
 * Runs a computation, and gives its diagnostics unreported. A provider function is unknown until its answer has come,
 * so the computation is repeated until it asks for nothing new, and may have no side effects.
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
    symbols: run.state(Substitutes).symbolsAt?.(site.node),
    lookUp: (reference, found) => lookUp(site, reference, found),
    findFunction: (name) => site.instance.functions.find(site, name, awaited),
  };
  const result = compute(scope, diagnostics);
  if (awaited.length === 0) return { result, diagnostics };
  return Promise.all(awaited).then(() =>
    round < MAX_ROUNDS ? tryAt(site, compute, round + 1) : { result, diagnostics: [unsettledFunctions(site)] },
  );
}

function unsettledFunctions({ node }: Site): Diagnostic {
  return error(
    "Provider function does not settle",
    `The arguments of a provider function here change with every evaluation, or calls nest over ${MAX_ROUNDS} deep.`,
    node.range,
    "Compute arguments such as uuid() in a local value of their own.",
  );
}
