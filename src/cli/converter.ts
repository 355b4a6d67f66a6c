import { serveConverter } from "../host/converter.ts";
import type { CommandContext } from "./command.ts";
import { runPlugin } from "./plugin-process.ts";
import { findProject } from "./project.ts";

const HELP = `The Pulumi converter for HCL. The Pulumi CLI starts it for \`--from hcl\`.

Usage: pulumi-converter-hcl

Options:
      --instance-options  After \`--\` in pulumi convert: give each instance of a resource its own alias and options
  -h, --help              Show this help
      --version           Show the version

Examples:
  pulumi convert --from hcl --language typescript --out ../typescript
  pulumi import --from hcl terraform.tfstate --protect=false --generate-code=false`;

export function runConverter(
  args: readonly string[],
  { environment, cwd, installDirectory }: CommandContext,
): Promise<number | undefined> {
  return runPlugin(args, HELP, () => serveConverter({ environment, directory: cwd, installDirectory, findProject }));
}
