import type { ModuleTree } from "../config/model.ts";
import type { InspectSettings } from "../runtime/load.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { collectThrown } from "../syntax/diagnostic.ts";
import { checkOverrides, checkRunBlock } from "./files/check.ts";
import { loadTestFiles } from "./files/load.ts";
import { Programs } from "./programs.ts";

/** Finds what is wrong with a module's test files, and with the modules that they name, without running them. */
export async function validateTests(settings: InspectSettings, testDirectory: string): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  const programs = new Programs(settings, "offline");
  for (const file of loadTestFiles(settings.programDirectory, testDirectory, diagnostics, settings.unsaved)) {
    const trees: ModuleTree[] = [];
    for (const block of file.runs) {
      try {
        const { tree, diagnostics: own } = await programs.load(block.module);
        if (block.module) diagnostics.push(...own.filter(({ severity }) => severity === "error"));
        trees.push(tree);
        diagnostics.push(...checkRunBlock(block, file, tree.module), ...checkOverrides(block.overrides, [tree]));
      } catch (cause) {
        // The faults of the module under test are reported by its own validation.
        collectThrown(cause, block.module ? diagnostics : []);
      }
    }
    if (trees.length > 0 && trees.length === file.runs.length)
      diagnostics.push(...checkOverrides(file.overrides, trees));
  }
  return diagnostics;
}
