import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { VERSION } from "../../host/version.ts";
import { cacheEntryOf, executableOf, linkPlugin, OWN_PLUGINS } from "../../packages/own-plugins.ts";
import { pulumiHome } from "../../sources/home.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { type CommandContext, defineCommand, EXIT_SUCCESS } from "../command.ts";
import { pinnedVersion } from "../install/pinned-version.ts";
import { executableName, PLUGIN_KINDS, PluginCache, WINNING_VERSION } from "../install/plugin-cache.ts";

export const command = defineCommand({
  description: `Copies the language host, the converter, and the plugins hcl-provider and hcl-module.
The copies win over the official HCL plugins, which are left where they are.
Run it again after upgrading pulumi-hcl or the Pulumi CLI. PULUMI_HOME moves the cache.`,
  options: {},
  examples: ["pulumi-hcl install"],

  async run(_, context) {
    const { environment, installDirectory, stdout } = context;
    const cache = new PluginCache(pulumiHome(environment));
    for (const kind of PLUGIN_KINDS) {
      const entry = cache.pathOf(kind, WINNING_VERSION);
      if (!cache.install(kind, WINNING_VERSION, installDirectory)) {
        const detail = `${entry} was not put there by pulumi-hcl.`;
        throw new DiagnosticError(
          error("Another plugin is in the way", detail, undefined, "Remove it, and try again."),
        );
      }
      stdout.write(`Installed ${executableName(kind)} ${VERSION} in ${entry}\n`);
    }

    for (const plugin of OWN_PLUGINS) {
      // The copy outlives the package that this command runs from.
      linkPlugin(plugin, cache.pathOf("language", WINNING_VERSION), environment);
      stdout.write(`Installed ${executableOf(plugin)} ${VERSION} in ${cacheEntryOf(plugin, environment)}\n`);
    }

    const pinned = await pinnedVersion(environment);
    if (pinned === undefined) {
      stdout.write('Found no Pulumi CLI that names a version of the host. Run this again once "pulumi" is on PATH.\n');
    } else if (cache.install("language", pinned, installDirectory)) {
      stdout.write(`Installed it as version ${pinned} too, which this Pulumi CLI would otherwise download.\n`);
    }
    adviseOnPath(context);
    return EXIT_SUCCESS;
  },
});

/** Those files are not ours to delete: another Pulumi home may rely on them. */
function adviseOnPath({ environment, stdout }: CommandContext): void {
  if (/^(1|true)$/i.test(environment.PULUMI_IGNORE_AMBIENT_PLUGINS ?? "")) return;
  // npm and npx put these on PATH for one command only.
  const lasting = (environment.PATH ?? "").split(delimiter).filter((path) => !/node_modules[\\/]\.bin$/.test(path));
  const found = lasting
    .flatMap((path) =>
      [...PLUGIN_KINDS.map(executableName), ...OWN_PLUGINS.map(executableOf)].map((name) => join(path, name)),
    )
    .filter(existsSync);
  if (found.length === 0) return;
  stdout.write(`
Pulumi prefers a plugin on PATH to its cache, and warns each time. To stop that, set
PULUMI_IGNORE_AMBIENT_PLUGINS=true, or delete:
${[...new Set(found)].map((path) => `  ${path}\n`).join("")}`);
}
