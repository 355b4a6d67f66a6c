import type { CheckedProgram } from "../check/checked-program.ts";
import { distinct } from "../check/distinct.ts";
import type { Converted } from "../pcl/open-program.ts";
import type { Access } from "../runtime/load.ts";
import { loadRoot, withCheckedProgram } from "../runtime/load.ts";
import { projectConfig } from "../runtime/stack-config.ts";
import { varFilesIn } from "../runtime/var-files.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { collectThrown } from "../syntax/diagnostic.ts";
import type { ReplaySettings } from "./replay.ts";

/**
 * Loads and checks a program with a stack's config, as a preview would, and hands it to `work` unless it has errors.
 */
export async function withStackProgram<Result>(
  settings: ReplaySettings,
  access: Access,
  work: (program: CheckedProgram) => Promise<Result>,
): Promise<Converted<Result>> {
  let diagnostics: Diagnostic[] = [];
  try {
    const varFiles = varFilesIn(settings.config, diagnostics);
    if (diagnostics.length > 0) return { diagnostics };
    const values = {
      config: await projectConfig(settings),
      environment: settings.environment,
      varFiles,
      stack: settings,
    };
    const loaded = await loadRoot(settings, access, values);
    diagnostics = loaded.diagnostics;
    return { result: await withCheckedProgram(loaded, settings, { access, work }), diagnostics: distinct(diagnostics) };
  } catch (cause) {
    collectThrown(cause, diagnostics);
    return { diagnostics };
  }
}
