import { ModulePlugin } from "../component/packaged/module-plugin.ts";
import { serveProvider } from "../component/provider.ts";
import { cliArguments } from "../host/cli-arguments.ts";
import { describeError } from "../host/describe-error.ts";
import { watchEngine } from "../host/engine-watch.ts";
import { type CommandContext, EXIT_FAILURE } from "./command.ts";
import { engineAddressIn, runPlugin } from "./plugin-process.ts";

const HELP = `Makes a Terraform module a typed Pulumi package. The Pulumi CLI starts it for each such package.

Usage: pulumi-resource-hcl-module <engine address>

Options:
  -h, --help     Show this help
      --version  Show the version

Examples:
  pulumi package add hcl-module terraform-aws-modules/vpc/aws 3.2.0 -- --name vpc
  pulumi package add hcl-module ./modules/network`;

export function runModulePlugin(args: readonly string[], context: CommandContext): Promise<number | undefined> {
  return runPlugin(args, HELP, () => {
    const engineAddress = engineAddressIn(args);
    if (engineAddress !== undefined) watchEngine(engineAddress, () => process.exit(EXIT_FAILURE));
    const progress = (line: string): void => void context.stderr.write(`${line}\n`);
    return serveProvider({
      plugin: new ModulePlugin({ directory: context.cwd, cliArguments, progress }),
      environment: context.environment,
      installDirectory: context.installDirectory,
      engineAddress: engineAddress ?? "",
      loaderTarget: engineAddress ?? "",
      describeError,
    });
  });
}
