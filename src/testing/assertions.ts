import { nodeFor } from "../check/graph/labels.ts";
import { checkAttributes } from "../check/uses.ts";
import type { Condition } from "../config/model.ts";
import { referencesOf } from "../eval/references.ts";
import type { Scope } from "../eval/scope.ts";
import { evaluateAs, textOfMessage } from "../runtime/core/conditions.ts";
import { tryAt } from "../runtime/core/evaluation.ts";
import type { ModuleInstance } from "../runtime/core/module-instance.ts";
import { haveSucceeded } from "../runtime/core/module-instance.ts";
import type { Site } from "../runtime/core/site.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { error, hasErrors } from "../syntax/diagnostic.ts";
import { nullValue, unknownValue } from "../values/build.ts";
import { BOOL, STRING } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { explanationOf } from "./explain.ts";
import { nameAfter } from "./files/check.ts";
import type { RunBlock } from "./files/model.ts";
import { type RunOutcome, type TestDiagnostic, worstOf } from "./results.ts";

/** Evaluates a run block's assertions in the root module. `own` has the test file's variables and run blocks. */
export async function checkAssertions(root: ModuleInstance, block: RunBlock, own: Scope): Promise<RunOutcome> {
  const { name, range, assertions } = block;
  const edges = { graph: root.graph, slot: root.graph.nodes.length, reads: [], follows: [], gathers: [] };
  const check = { name, range, assertions, references: [] };
  const site: Site = { instance: root, node: { ...edges, label: `run.${name}`, range, kind: "check", check } };
  const problems: Diagnostic[] = [];
  const references = assertions.flatMap(({ condition }) => referencesOf(condition, []));
  checkAttributes(site.node, { graph: root.graph, references }, root.run.program.bindings, problems);
  if (hasErrors(problems)) return { status: "error", diagnostics: problems };

  const outcomes: RunOutcome[] = [];
  for (const assertion of assertions) {
    const { result, diagnostics } = await tryAt(site, (inner, found) =>
      falseAssertion(assertion, { ...inner, lookUp: lookUpIn(root, inner, own) }, found),
    );
    if (hasErrors(diagnostics)) outcomes.push({ status: "error", diagnostics });
    else if (result) outcomes.push({ status: "fail", diagnostics: [result] });
  }
  return { status: worstOf(outcomes), diagnostics: outcomes.flatMap(({ diagnostics }) => diagnostics) };
}

/** The outputs of the root module. One that an expected failure has kept from being evaluated is null. */
export function outputsIn({ graph, results }: ModuleInstance): Map<string, Value> {
  return new Map(
    graph.nodes.flatMap((node) =>
      node.kind === "output" ? [[node.output.name, results[node.slot]?.value ?? nullValue()]] : [],
    ),
  );
}

function lookUpIn(root: ModuleInstance, inner: Scope, own: Scope): Scope["lookUp"] {
  return (reference, diagnostics) => {
    const output = nameAfter("output", reference);
    if (output !== undefined) return outputsIn(root).get(output) ?? unknownValue();
    if (reference.kind === "variable" || nameAfter("run", reference) !== undefined) {
      const given = reference.kind === "variable" ? root.run.program.rootValues.get(reference.name) : undefined;
      return given?.value ?? own.lookUp(reference, diagnostics);
    }
    const node = nodeFor(root.graph, reference);
    return node && !haveSucceeded(root, [node]) ? unknownValue() : inner.lookUp(reference, diagnostics);
  };
}

/** Undefined when the assertion holds, or cannot be evaluated. */
function falseAssertion(assertion: Condition, scope: Scope, diagnostics: TestDiagnostic[]): TestDiagnostic | undefined {
  const { condition, errorMessage } = assertion;
  const holds = evaluateAs(BOOL, "condition", condition, scope, diagnostics);
  const message = evaluateAs(STRING, "error message", errorMessage, scope, diagnostics);
  if (hasErrors(diagnostics)) return undefined;
  if (holds?.kind === "unknown") {
    const detail = "The condition depends on a value that is not known, as a new resource's attributes are in a plan.";
    const hint = "Use command = apply, or mock the value with override_during = plan.";
    diagnostics.push({
      ...error("Unknown condition value", detail, condition.range, hint),
      ...explanationOf(condition, scope),
    });
  }
  if (holds?.kind !== "bool" || holds.value) return undefined;
  const failure = error("Test assertion failed", textOfMessage(message, assertion), condition.range);
  return { ...failure, ...explanationOf(condition, scope) };
}
