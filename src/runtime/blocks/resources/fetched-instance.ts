import { EngineError } from "../../../engine/monitor.ts";
import { type Diagnostic, DiagnosticError, warning } from "../../../syntax/diagnostic.ts";
import { unknownValue } from "../../../values/build.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import type { Value } from "../../../values/value.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import type { NodeResult } from "../../core/module-instance.ts";
import { identityIn } from "../../core/resource-value.ts";
import { reportAt } from "../../core/site.ts";
import { comingFromAll, type Upstream, unionOf, upstreamOfAnswer } from "../../core/upstream.ts";
import { pluginFor } from "../registration/plugin.ts";
import { Registrations } from "../registration/registrations.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { FetchedType } from "../resource-types/resource-type.ts";
import { type InstanceArguments, readInstance } from "./arguments.ts";
import { mustWait } from "./deferral.ts";
import { checkLifecycle } from "./lifecycle.ts";

/** Reads one instance of a data source or stack reference. */
export async function fetchInstance(
  site: ResourceSite,
  type: FetchedType,
  sources: readonly Upstream[],
): Promise<NodeResult> {
  const given = await evaluateAt(site, (scope, diagnostics) => {
    if (type.implementation.kind === "stand-in") checkLifecycle(site, scope, diagnostics);
    return readInstance(site, sources, scope, diagnostics);
  });
  await site.instance.container;
  const value = await fetchOrWarn(site, type, given);
  const identity = identityIn(value);
  if (identity) return { value, upstream: new Set([identity]) };
  const upstream = unionOf([upstreamOfAnswer(given.upstream, given.inputs, value), given.explicitUpstream]);
  return { value: comingFromAll(value, given.explicitUpstream), upstream };
}

/** A data source inside a `check` block cannot fail the run. */
async function fetchOrWarn(site: ResourceSite, type: FetchedType, given: InstanceArguments): Promise<Value> {
  try {
    return await fetch(site, type, given);
  } catch (cause) {
    const found = site.node.resource.check === undefined ? undefined : asWarnings(cause, site);
    if (!found) throw cause;
    reportAt(site, found);
    return unknownValue();
  }
}

function asWarnings(cause: unknown, { node }: ResourceSite): Diagnostic[] | undefined {
  if (cause instanceof DiagnosticError) return cause.diagnostics.map((found) => ({ ...found, severity: "warning" }));
  if (!(cause instanceof EngineError) || cause.aborted) return undefined;
  return [warning("Cannot read the data source", cause.message, node.range)];
}

async function fetch(site: ResourceSite, type: FetchedType, given: InstanceArguments): Promise<Value> {
  const { run } = site.instance;
  const { name, source, values, inputs, options, providers } = given;
  const upstream = run.state(Registrations).withFinishers(given.upstream);
  const isUnknowable = providers.isUnknown === true || ![...inputs.values()].every(isWhollyKnown);
  const tooEarly = run.pass !== "deploy" || isUnknowable || (await mustWait(site, type, given));
  const plugin = await pluginFor(run, type.package, options, providers.own);
  return type.fetch({ site, source, name, values, inputs, options, plugin, upstream, isUnknowable, tooEarly });
}
