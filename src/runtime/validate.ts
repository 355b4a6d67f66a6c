import { distinct } from "../check/distinct.ts";
import { checkRunsAsProgram } from "../config/load.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { Run } from "./core/run.ts";
import { loadOffline, withoutStack } from "./inspect.ts";
import type { InspectSettings } from "./load.ts";
import { withCheckedProgram } from "./load.ts";
import { performPass } from "./pass.ts";
import { stackRegistration } from "./program.ts";

export interface ValidateSettings extends InspectSettings {
  /** It is the root module of a project, and so cannot describe a component. */
  readonly isProgram: boolean;
  readonly varFiles?: readonly string[];
}

/** Finds what is wrong with a root module on any stack. It writes nothing into the project, and downloads nothing. */
export async function validateModule(settings: ValidateSettings): Promise<Diagnostic[]> {
  const loaded = await loadOffline(settings, settings.varFiles);
  const { diagnostics } = loaded;
  if (settings.isProgram) checkRunsAsProgram(loaded.tree.module, diagnostics);
  await withCheckedProgram(loaded, settings, {
    access: "offline",
    async work(program) {
      const run = new Run(program, "validate", withoutStack(settings));
      await performPass(run, stackRegistration(run.settings));
      for (const diagnostic of run.diagnostics) diagnostics.push(diagnostic);
    },
  });
  return distinct(diagnostics);
}
