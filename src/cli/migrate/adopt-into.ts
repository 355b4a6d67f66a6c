import { ADOPTED_STATE_KEY, adoptedVersion, versionText } from "../../adopt/adopted-version.ts";
import type { AdoptedStack } from "../../adopt/whole-stack.ts";
import { adoptStack } from "../../adopt/whole-stack.ts";
import { VAR_FILES_KEY } from "../../runtime/var-files.ts";
import type { BackendState } from "../../terraform/backends/read.ts";
import { readStateSummary } from "../../terraform/state-file.ts";
import { counted } from "../../values/text.ts";
import type { CommandContext } from "../command.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
import type { Project } from "../project.ts";
import type { Stack } from "../pulumi/stack.ts";
import { standingOf } from "./standing.ts";

/** Without `varFiles`, the stack keeps those that it has. Undefined for a stack in use, which is left as it is. */
export async function adoptInto(
  stack: Stack,
  state: BackendState,
  project: Project,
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
