import type { Properties, Registration } from "../engine/monitor.ts";
import type { Value } from "../values/value.ts";
import type { NodeResult } from "./core/module-instance.ts";
import type { RunSettings } from "./core/run-settings.ts";
import { comingFromAll } from "./core/upstream.ts";
import { deploy, type Outcome } from "./deployment.ts";

export interface Construction {
  /** The registration of the component itself. */
  readonly registration: Registration;
  /** By variable name. */
  readonly inputs: ReadonlyMap<string, Value>;
  /** Gives the outputs their Pulumi names. */
  toPulumiOutputs(outputs: ReadonlyMap<string, Value>): Properties;
}

/** Runs the module in `settings.programDirectory` as one instance of a component. */
export function runComponent(settings: RunSettings, construction: Construction): Promise<Outcome> {
  const { registration, inputs } = construction;
  return deploy(settings, {
    loading: { mode: "component", inputs },
    componentName: registration.name,
    container: registration,
    exportOutputs: (outputs) =>
      construction.toPulumiOutputs(new Map(Array.from(outputs, ([output, result]) => [output, withUpstream(result)]))),
  });
}

/** Outside the component, origins are all that is left of what an output depends on. */
function withUpstream({ value, upstream }: NodeResult): Value {
  return comingFromAll(value, upstream);
}
