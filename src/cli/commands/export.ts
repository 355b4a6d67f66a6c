import { exportStack } from "../../export/export.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { defineCommand, EXIT_SUCCESS, UsageError } from "../command.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
import { findProject } from "../project.ts";
import { PulumiCli } from "../pulumi/pulumi-cli.ts";
import { Stack } from "../pulumi/stack.ts";

export const command = defineCommand({
  description: `Prints the stack's resources and outputs as a Terraform state file, with its secrets in the clear.
What has no counterpart there is listed on standard error. Neither the stack nor any resource is changed.`,
  options: {
    stack: { type: "string", short: "s", value: "name", description: "The stack, in place of the selected one" },
  },
  examples: ["pulumi-hcl export --stack prod | terraform state push -"],

  async run({ options }, context): Promise<number> {
    const { cwd, environment } = context;
    const project = await findProject(cwd);
    if (!project) throw new UsageError(`There is no Pulumi.yaml in ${cwd} or above it.`);
    const pulumi = new PulumiCli(project.projectDirectory, environment);
    const stack = new Stack(pulumi, options.stack ?? (await selectedStack(pulumi)));
    const checkpoint = await stack.checkpoint();
    // Pushed to a backend, an empty state would make Terraform forget all that it has.
    if (!checkpoint.deployment?.resources?.length) {
      const hint = "Name another with --stack.";
      throw new DiagnosticError(error("Nothing to export", `The stack ${stack.name} is empty.`, undefined, hint));
    }
    const { text, warnings } = await exportStack(checkpoint, await stack.settings(project, context));
    context.stdout.write(text);
    printDiagnostics(warnings, context);
    return EXIT_SUCCESS;
  },
});

async function selectedStack(pulumi: PulumiCli): Promise<string> {
  return (await pulumi.run(["stack", "--show-name", "--fully-qualify-stack-names"])).trim();
}
