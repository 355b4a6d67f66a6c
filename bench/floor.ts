// The least that the engine takes for a preview, whatever its plugins do.
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Contender } from "./comparison.ts";
import type { Workspace } from "./workspace.ts";

const PLUGINS = ["pulumi-language-hcl", "pulumi-resource-hcl-provider"];

/** Records one of our previews, and gives the same command with plugins that replay it. */
export function floorOf(workspace: Workspace, name: string, preview: Contender): Contender {
  const program = `#!/usr/bin/env node\n${readFileSync(join(__dirname, "replay.cjs"), "utf8")}`;
  const directory = workspace.write(`${name}-floor`, Object.fromEntries(PLUGINS.map((plugin) => [plugin, program])));
  for (const plugin of PLUGINS) chmodSync(join(directory, plugin), 0o755);
  const environment = {
    PATH: directory + delimiter + workspace.environment.PATH,
    PULUMI_IGNORE_AMBIENT_PLUGINS: undefined,
    BENCH_RECORDING: directory,
  };
  preview({ ...environment, BENCH_REAL_PLUGINS: workspace.bundle });
  return () => preview(environment);
}
