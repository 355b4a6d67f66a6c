import { statSync } from "node:fs";
import { resolve } from "node:path";
import { writeAtomically } from "../../sources/files.ts";
import { readStateFile } from "../../terraform/state-file.ts";
import { counted } from "../../values/text.ts";
import { type CommandContext, defineCommand, EXIT_FAILURE, EXIT_SUCCESS, UsageError } from "../command.ts";
import { adoptInto } from "../migrate/adopt-into.ts";
import { confirm } from "../migrate/confirm.ts";
import type { Previewed } from "../migrate/preview.ts";
import { outputDifference, preview } from "../migrate/preview.ts";
import { projectFor } from "../migrate/project-file.ts";
import { readSourceState } from "../migrate/source-state.ts";
import { verdict } from "../migrate/verdict.ts";
import { PulumiCli } from "../pulumi/pulumi-cli.ts";
import { Stack } from "../pulumi/stack.ts";
import { varFilePaths } from "../var-file.ts";

export const command = defineCommand({
  description: `Run it in a Terraform directory. It writes Pulumi.yaml, makes a stack named after the workspace, copies the
state from the backend into it, and says what a preview would change.
It changes no resource, no .tf file and nothing in the backend. It can be run again.`,
  options: {
    workspace: { type: "string", value: "name", description: "The workspace, in place of the selected one" },
    "var-file": {
      type: "string",
      multiple: true,
      value: "file",
      description: "A tfvars file for this stack; may be repeated",
    },
    "backend-config": {
      type: "string",
      multiple: true,
      value: "setting",
      description: "A file or name=value, as for terraform init; may be repeated",
    },
    state: {
      type: "string",
      value: "file",
      description: "Read this file in place of the backend, or with - standard input",
    },
    yes: { type: "boolean", short: "y", description: "Do not ask before making the stack" },
  },
  examples: [
    "pulumi-hcl migrate",
    "pulumi-hcl migrate --workspace prod --var-file prod.tfvars --backend-config prod.backend --yes",
  ],

  async run({ options }, context): Promise<number> {
    const { cwd, environment, stdout } = context;
    if (options.workspace !== undefined && !/^[\w.][\w.-]*$/.test(options.workspace))
      throw new UsageError('A stack is named after its workspace, with only letters, digits, "-", "_" and ".".');
    if (options.state !== undefined && options["backend-config"])
      throw new UsageError("Give --state or --backend-config, and not both.");
    const missing = options["var-file"]?.find(
      (file) => !statSync(resolve(cwd, file), { throwIfNoEntry: false })?.isFile(),
    );
    if (missing !== undefined) throw new UsageError(`--var-file names ${missing}, which is not a file.`);
    const project = await projectFor(cwd);
    const varFiles = options["var-file"] && varFilePaths(options["var-file"], cwd, project.programDirectory);
    const { workspace, ...state } = await readSourceState(options, project.programDirectory, context);
    const objects = readStateFile(state.text, state.name).filter(({ isData }) => !isData);
    stdout.write(`Read ${counted(objects.length, "resource")} of the workspace ${workspace} from ${state.name}.\n`);

    const pulumi = new PulumiCli(project.projectDirectory, environment);
    const { url = "Pulumi's backend" } = await pulumi.json<{ readonly url?: string }>(["whoami", "--json"]);
    if (!options.yes && !(await confirm(workspace, url, context))) {
      stdout.write("Nothing was changed.\n");
      return EXIT_FAILURE;
    }
    if (project.text !== undefined) {
      await writeAtomically(project.projectFile, project.text);
      stdout.write("Wrote Pulumi.yaml.\n");
    }
    await pulumi.run(["stack", "select", "--create", workspace]);
    const adopted = await adoptInto(new Stack(pulumi, workspace), state, project, varFiles, context);
    const previewed = await preview(pulumi, workspace, adopted?.addresses ?? new Map());
    return report(previewed, adopted?.changedSecrets ?? [], context);
  },
});

function report(
  { differences, warnings, errors }: Previewed,
  changedSecrets: readonly string[],
  { stdout, stderr }: CommandContext,
): number {
  for (const message of warnings) stderr.write(`Warning: ${message}\n\n`);
  for (const message of errors) stderr.write(`Error: ${message}\n\n`);
  if (errors.length > 0) {
    stderr.write("The state is adopted, but the preview failed. Mend that, and run this again or pulumi preview.\n");
    return EXIT_FAILURE;
  }
  const hidden = changedSecrets.map((name) => outputDifference(name));
  const listed = new Set(differences.map(({ subject }) => subject));
  stdout.write(verdict([...differences, ...hidden.filter(({ subject }) => !listed.has(subject))]));
  return EXIT_SUCCESS;
}
