import type { Registration } from "../engine/monitor.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { checkRemoteStacks } from "./blocks/resource-types/remote-stacks.ts";
import type { RunSettings } from "./core/run-settings.ts";
import { STACK_TYPE } from "./core/urn.ts";
import { deploy, type Outcome } from "./deployment.ts";
import { projectConfig } from "./stack-config.ts";
import { stackOutputs } from "./stack-outputs.ts";
import { varFilesIn } from "./var-files.ts";

/** Deploys or previews a stack's program. A user's mistake is a diagnostic, never a rejection. */
export async function runProgram(settings: RunSettings): Promise<Outcome> {
  const { config, environment } = settings;
  const diagnostics: Diagnostic[] = [];
  const varFiles = varFilesIn(config, diagnostics);
  if (diagnostics.length > 0) return { diagnostics, failed: true };
  return deploy(settings, {
    loading: { config: await projectConfig(settings), environment, varFiles },
    check: (tree, found) => checkRemoteStacks(config, tree, found),
    container: stackRegistration(settings),
    exportOutputs: stackOutputs,
  });
}

export function stackRegistration({ project, stack }: Pick<RunSettings, "project" | "stack">): Registration {
  return { type: STACK_TYPE, name: `${project}-${stack}`, kind: "component", inputs: new Map() };
}
