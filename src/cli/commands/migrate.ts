import { statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { createInterface } from "node:readline/promises";
import { ADOPTED_STATE_KEY, adoptedVersion, versionText } from "../../adopt/adopted-version.ts";
import type { AdoptedStack } from "../../adopt/whole-stack.ts";
import { adoptStack } from "../../adopt/whole-stack.ts";
import { writeAtomically } from "../../sources/files.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { readBackendConfiguration, selectedWorkspace } from "../../terraform/backends/configuration.ts";
import type { BackendState } from "../../terraform/backends/read.ts";
import { readState } from "../../terraform/backends/read.ts";
import { readStateFile, readStateSummary } from "../../terraform/state-file.ts";
import { type CommandContext, defineCommand, EXIT_FAILURE, EXIT_SUCCESS, UsageError } from "../command.ts";
import type { Previewed } from "../migrate/preview.ts";
import { outputDifference, preview } from "../migrate/preview.ts";
import { type PlannedProject, projectFor } from "../migrate/project-file.ts";
import { standingOf } from "../migrate/standing.ts";
import { counted, verdict } from "../migrate/verdict.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
import { PulumiCli } from "../pulumi/pulumi-cli.ts";
import { Stack } from "../pulumi/stack.ts";

const VAR_FILES_KEY = "hcl:varFiles";

export const command = defineCommand({
  description: `Run it in a Terraform directory. It writes Pulumi.yaml, makes a stack named after the workspace, copies the
state from the backend into it, and says what a preview would change.
It changes no resource, no .tf file and nothing in the backend. It can be run again at any time.`,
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
    const project = await projectFor(cwd);
    const varFiles = options["var-file"]?.map((file) => varFilePath(file, cwd, project));
    const root = { directory: project.programDirectory, environment };
    const backend = await readBackendConfiguration(root, options["backend-config"]);
    const workspace = options.workspace ?? (await selectedWorkspace(backend, root));
    const state = await readState(backend, workspace, { ...root, signal: new AbortController().signal });
    const objects = readStateFile(state.text, state.name).filter(({ isData }) => !isData);
    stdout.write(`Read ${counted(objects.length, "resource")} of the workspace ${workspace} from ${state.name}.\n`);

    const pulumi = new PulumiCli(project.projectDirectory, environment);
    const { url } = await pulumi.json<{ readonly url?: string }>(["whoami", "--json"]);
    if (!options.yes && !(await confirm(`Copy them into the stack ${workspace} at ${withoutQuery(url)}?`, context))) {
      stdout.write("Nothing was changed.\n");
      return EXIT_FAILURE;
    }
    if (project.text !== undefined) {
      await writeAtomically(project.projectFile, project.text);
      stdout.write("Wrote Pulumi.yaml.\n");
    }
    await pulumi.run(["stack", "select", "--create", workspace]);
    const adopted = await adoptInto(new Stack(pulumi, workspace), state, project, varFiles, context);
    return report(
      await preview(pulumi, workspace, adopted?.addresses ?? new Map()),
      adopted?.changedSecrets ?? [],
      context,
    );
  },
});

/** As stack config has it. */
function varFilePath(file: string, cwd: string, { programDirectory }: PlannedProject): string {
  const path = resolve(cwd, file);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return relative(programDirectory, path).split(sep).join("/");
  throw new DiagnosticError(
    error(
      "No such variables file",
      `${file} is not a file.`,
      undefined,
      "Give the path that you give to terraform -var-file.",
    ),
  );
}

/** That of a bucket or a database may hold credentials. */
function withoutQuery(url = "Pulumi's backend"): string {
  return url.replace(/\?.*/, "").replace(/\/\/[^/]*@/, "//");
}

async function confirm(question: string, { stdin, stderr }: CommandContext): Promise<boolean> {
  if (!stdin.isTTY) throw new UsageError("There is no terminal to ask in, so nothing was changed. Add --yes to go on.");
  const terminal = createInterface({ input: stdin, output: stderr });
  const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("")));
  const answer = await Promise.race([terminal.question(`${question} [y/N] `).catch(() => ""), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

/** Undefined if the stack is in use already, and so is left as it is. */
async function adoptInto(
  stack: Stack,
  state: BackendState,
  project: PlannedProject,
  varFiles: readonly string[] | undefined,
  context: CommandContext,
): Promise<AdoptedStack | undefined> {
  const [checkpoint, found] = await Promise.all([stack.checkpoint(), stack.settings(project, context)]);
  const version = readStateSummary(state.text);
  if (standingOf(stack.name, checkpoint, adoptedVersion(found.config), version) === "in use") {
    context.stdout.write(
      `The stack ${stack.name} was migrated earlier and has been updated since, so it is left as it is.\n`,
    );
    return undefined;
  }
  const config = new Map(found.config);
  if (varFiles) config.set(VAR_FILES_KEY, JSON.stringify(varFiles));
  const adopted = await adoptStack(state, { ...found, config });

  if (varFiles && found.config.has(VAR_FILES_KEY)) await stack.removeConfig(VAR_FILES_KEY);
  const paths = (varFiles ?? []).map((file, at): [string, string] => [`${VAR_FILES_KEY}[${at}]`, file]);
  // The config comes first, so that a run which is cut short after the import knows the stack for its own.
  await stack.setConfig(new Map([...paths, [ADOPTED_STATE_KEY, versionText(version)]]));
  await stack.replaceResources(adopted.resources, checkpoint);
  printDiagnostics(adopted.warnings, context);
  context.stdout.write(`Adopted ${counted(adopted.objectCount, "resource")} into the stack ${stack.name}.\n`);
  return adopted;
}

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
