import { existsSync } from "node:fs";
import { cacheEntryOf, OWN_PLUGINS } from "../../packages/own-plugins.ts";
import { pulumiHome } from "../../sources/home.ts";
import { defineCommand, EXIT_SUCCESS } from "../command.ts";
import { PluginCache } from "../install/plugin-cache.ts";

export const command = defineCommand({
  description: "Other plugins, the official HCL ones included, are left where they are.",
  options: {},
  examples: ["pulumi-hcl uninstall"],

  async run(_, { environment, stdout }) {
    const cache = new PluginCache(pulumiHome(environment));
    const entries = [
      ...cache.ours(),
      ...OWN_PLUGINS.map((plugin) => cacheEntryOf(plugin, environment)).filter(existsSync),
    ];
    for (const entry of entries) {
      cache.remove(entry);
      stdout.write(`Removed ${entry}\n`);
    }
    if (entries.length === 0) stdout.write("The plugin cache holds nothing that pulumi-hcl installed.\n");
    return EXIT_SUCCESS;
  },
});
