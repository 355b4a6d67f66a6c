// The nodes that a run block keeps from being evaluated, and the names that its file's providers see.

import type { GraphNode, NodeOf } from "../../check/graph/node.ts";
import { typeInAddress } from "../../config/instance-address.ts";
import type { Provider } from "../../config/model.ts";
import type { Reference, Scope } from "../../eval/scope.ts";
import type { ModuleInstance, NodeResult } from "../../runtime/core/module-instance.ts";
import { NO_UPSTREAM } from "../../runtime/core/upstream.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { DiagnosticError, hasErrors } from "../../syntax/diagnostic.ts";
import { nullValue, objectValue, tupleValue, unknownValue } from "../../values/build.ts";
import { withMarks } from "../../values/marking.ts";
import { SENSITIVE } from "../../values/marks.ts";
import { memberAt } from "../../values/paths.ts";
import type { Value } from "../../values/value.ts";
import { nameAfter } from "../files/check.ts";
import { isWithin } from "../files/targets.ts";
import type { Instance } from "../state.ts";
import type { SimulationSettings } from "./simulation.ts";

/** The result of a node in an overridden module, or of a block that `plan_options` leave out. */
export function substituteFor(
  instance: ModuleInstance,
  node: GraphNode,
  { catalog, targeting, prior }: SimulationSettings,
): NodeResult | undefined {
  const outputs = catalog.outputsOf(instance.address);
  if (outputs) return inOverriddenModule(node, outputs);
  if (node.kind !== "resource") return undefined;
  const isIncluded = targeting.includesBlock(node);
  if (isIncluded && (!targeting.onlyRefreshes || node.resource.mode !== "resource")) return undefined;
  const address = [...instance.address, { type: typeInAddress(node.resource), name: node.resource.name }];
  const existing = [...prior.values()].filter((each) => isWithin(each.address, { address }));
  // A real resource is registered all the same, to learn what the refresh has found.
  if (isIncluded && existing.some(({ urn }) => urn)) return undefined;
  return { value: valueInState(node, existing), upstream: NO_UPSTREAM };
}

function inOverriddenModule(node: GraphNode, outputs: Value): NodeResult {
  if (node.kind === "expansion") {
    const expansion = { kind: "count", members: [], known: true } as const;
    return { value: nullValue(), upstream: NO_UPSTREAM, called: { expansion, instances: [] } };
  }
  if (node.kind !== "output") return { value: nullValue(), upstream: NO_UPSTREAM };
  const value = withMarks(memberAt(outputs, node.output.name) ?? nullValue(), outputs.marks);
  return { value: withMarks(value, node.output.sensitive ? SENSITIVE : undefined), upstream: NO_UPSTREAM };
}

function valueInState({ resource }: NodeOf<"resource">, instances: readonly Instance[]): Value {
  const keyed = instances.map(({ address, value }) => [String(address.at(-1)?.key), value] as const);
  if (keyed.length === 0) return unknownValue();
  if (resource.repetition?.kind === "for_each") return objectValue(keyed);
  const values = keyed.sort(([a], [b]) => Number(a) - Number(b)).map(([, value]) => value);
  return resource.repetition?.kind === "count" ? tupleValue(values) : (values[0] ?? unknownValue());
}

/** `var` and `run`, with as much as a provider block of the test file uses. Throws a `DiagnosticError`. */
export function symbolsFor({ references }: Provider, scope: Scope): Map<string, Value> {
  const diagnostics: Diagnostic[] = [];
  const gather = (nameOf: (reference: Reference) => string | undefined): Value =>
    objectValue(
      references.flatMap((reference) => {
        const name = nameOf(reference);
        return name === undefined ? [] : [[name, scope.lookUp(reference, diagnostics)] as const];
      }),
    );
  const variables = gather((reference) => (reference.kind === "variable" ? reference.name : undefined));
  const runs = gather((reference) => nameAfter("run", reference));
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  return new Map([
    ["var", variables],
    ["run", runs],
  ]);
}
