import { setTimeout as delay } from "node:timers/promises";
import { Channel } from "../../proto/client.ts";
import { Engine } from "../../proto/generated/engine.ts";
import { serveDriver } from "../driver/service.ts";
import { describeError } from "../host/describe-error.ts";
import { watchEngine } from "../host/engine-watch.ts";
import type { CommandContext } from "./command.ts";
import { EXIT_FAILURE } from "./command.ts";
import { engineAddressIn, runPlugin } from "./plugin-process.ts";
import { findProject } from "./project.ts";

const HELP = `Runs a Terraform provider as a Pulumi provider. The Pulumi CLI starts it for each provider of an HCL program.

Usage: pulumi-resource-hcl-provider <engine address>

Options:
  -h, --help     Show this help
      --version  Show the version

Example:
  pulumi package add hcl-provider hashicorp/time  # has the CLI start it, for a project in any language`;

/** How long a provider is given to stop and to close what is open, once the engine has gone. */
const GRACE_MS = 2000;

export function runDriver(args: readonly string[], { environment, cwd }: CommandContext): Promise<number | undefined> {
  return runPlugin(args, HELP, async () => {
    const engineAddress = engineAddressIn(args);
    const engine = new Channel(engineAddress ?? "");
    const server = await serveDriver({
      environment,
      directory: cwd,
      engineAddress: engineAddress ?? "",
      findProject: () => findProject(cwd),
      progress: (line) => void engine.call(Engine.log, { severity: "INFO", message: `${line}\n` }).catch(() => {}),
      describeError,
    });
    const end = (): void =>
      void Promise.race([server.stop(), delay(GRACE_MS)]).finally(() => process.exit(EXIT_FAILURE));
    if (engineAddress !== undefined) watchEngine(engineAddress, end);
    return server;
  });
}
