import { join } from "node:path";
import { watchEngine } from "../host/engine-watch.ts";
import { serveLanguageRuntime } from "../host/language-runtime.ts";
import { type CommandContext, EXIT_FAILURE } from "./command.ts";
import { engineAddressIn, runPlugin } from "./plugin-process.ts";

const HELP = `The Pulumi language host for HCL. The Pulumi CLI starts it for a project with \`runtime: hcl\`.

Usage: pulumi-language-hcl [engine address]

With no address it prints its port and waits for a CLI to attach.

Options:
  -h, --help     Show this help
      --version  Show the version

Example:
  pulumi-language-hcl                              # prints a port, say 41234
  PULUMI_DEBUG_LANGUAGES=hcl:41234 pulumi preview  # in another terminal`;

export function runLanguageHost(args: readonly string[], context: CommandContext): Promise<number | undefined> {
  return runPlugin(args, HELP, () => {
    const engineAddress = engineAddressIn(args);
    if (engineAddress !== undefined) watchEngine(engineAddress, () => process.exit(EXIT_FAILURE));
    const executable = join(context.installDirectory, "pulumi-language-hcl.cjs");
    return serveLanguageRuntime({
      environment: context.environment,
      engineAddress,
      executable,
      findProject: async () => (await import("./project.ts")).findProject(context.cwd),
    });
  });
}
