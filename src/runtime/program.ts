import type { ConfigValue } from "../config/load.ts";
import type { Module } from "../config/model.ts";
import type { Properties } from "../engine/monitor.ts";
import type { ResourceIdentity } from "../values/marks.ts";
import { deploy, type Outcome, stackIdentity } from "./deployment.ts";
import type { NodeResult } from "./module-instance.ts";
import type { RunSettings } from "./run-settings.ts";

/** Deploys or previews a stack's program. A user's mistake is a diagnostic, never a rejection. */
export function runProgram(settings: RunSettings): Promise<Outcome> {
  return deploy(settings, {
    loading: { config: projectConfig(settings), environment: settings.environment },
    registerContainer: () => registerStack(settings),
    exportOutputs: stackOutputs,
  });
}

/** The config under the project's own name, by variable. */
function projectConfig({ project, config, secretConfigKeys }: RunSettings): Map<string, ConfigValue> {
  const prefix = `${project}:`;
  const own = [...config].filter(([key]) => key.startsWith(prefix));
  return new Map(own.map(([key, text]) => [key.slice(prefix.length), { text, secret: secretConfigKeys.has(key) }]));
}

async function registerStack(settings: RunSettings): Promise<ResourceIdentity> {
  const { name, type } = stackIdentity(settings);
  const { urn } = await settings.monitor.registerResource({ type, name, kind: "component", inputs: new Map() });
  return { urn, name, type };
}

/** As in Terraform, an output that is null is left out. */
function stackOutputs(outputs: ReadonlyMap<string, NodeResult>, module: Module): Properties {
  const present = [...outputs].filter(([, { value }]) => value.kind !== "null");
  return new Map(present.map(([name, { value }]) => [module.outputs.get(name)?.logicalName ?? name, value]));
}
