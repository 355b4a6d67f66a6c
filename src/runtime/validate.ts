import { checkRunsAsProgram, type LoadedProgram } from "../config/load.ts";
import { Installation } from "../schema/install/installation.ts";
import { collectThrown, type Diagnostic, hasErrors } from "../syntax/diagnostic.ts";
import { checkProgram } from "./check.ts";
import { distinct } from "./distinct.ts";
import { type InspectSettings, loadOffline, withoutStack } from "./inspect.ts";
import { FunctionsAtHand, PackagesAtHand } from "./missing-schemas.ts";
import { performPass } from "./pass.ts";
import { stackRegistration } from "./program.ts";
import { Run } from "./run.ts";

export interface ValidateSettings extends InspectSettings {
  /** It is the root module of a project, and so cannot describe a component. */
  readonly isProgram: boolean;
}

class Validation extends Run {
  override readonly providerFunctions: FunctionsAtHand = new FunctionsAtHand(this);
}

/** Finds what is wrong with a root module on any stack. It writes nothing into the project, and downloads nothing. */
export async function validateModule(settings: ValidateSettings): Promise<Diagnostic[]> {
  const loaded = await loadOffline(settings);
  const { diagnostics } = loaded;
  if (settings.isProgram) checkRunsAsProgram(loaded.tree.module, diagnostics);
  try {
    await checkWithSchemas(loaded, settings, diagnostics);
  } catch (cause) {
    collectThrown(cause, diagnostics);
  }
  return distinct(diagnostics);
}

async function checkWithSchemas(
  loaded: LoadedProgram,
  given: InspectSettings,
  diagnostics: Diagnostic[],
): Promise<void> {
  const settings = withoutStack(given);
  const { tree } = loaded;
  // The providers of a program that was read only in part would give errors that are not the user's.
  const found = hasErrors(diagnostics) ? [] : diagnostics;
  const installation = await Installation.read(tree, settings, found);
  for (const requirement of installation.requirements.all) {
    const choice = installation.choiceFor(requirement);
    if (choice.kind === "impossible") found.push(choice.problem);
  }
  const packages = new PackagesAtHand(installation, { ...settings, tree, source: settings.schemas });
  try {
    const program = await checkProgram(loaded, packages, diagnostics);
    if (hasErrors(diagnostics)) return;
    const run = new Validation(program, "validate", settings);
    await performPass(run, stackRegistration(settings));
    for (const diagnostic of run.diagnostics) diagnostics.push(diagnostic);
  } finally {
    diagnostics.push(...packages.warnings.values());
    packages.close();
  }
}
