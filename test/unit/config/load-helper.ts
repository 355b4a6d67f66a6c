import { expect } from "vitest";
import { type LoadOptions, loadProgram } from "../../../src/config/load.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { placeOf, textOf } from "../../../src/syntax/source.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

export async function loadDirectory(directory: string, options: Partial<LoadOptions> = {}) {
  const context = { baseDirectory: directory, preview: true, startedAt: new Date(0) };
  const program = await loadProgram({ directory, context, ...options });
  const errors = program.diagnostics.filter(({ severity }) => severity === "error");
  const warnings = program.diagnostics.filter(({ severity }) => severity === "warning");
  return { ...program, module: program.tree.module, errors, warnings };
}

/** A string is the text of main.hcl. */
export function load(files: Files | string, options?: Partial<LoadOptions>) {
  return loadDirectory(temporaryDirectory(typeof files === "string" ? { "main.hcl": files } : files), options);
}

export async function loadValid(files: Files | string, options?: Partial<LoadOptions>) {
  const program = await load(files, options);
  expect(outline(program.errors)).toEqual([]);
  return program;
}

export function outline(diagnostics: readonly Diagnostic[]) {
  return diagnostics.map(({ summary, range }) => (range ? `${placeOf(range)}: ${summary}` : summary));
}

export function referenceTexts(declaration) {
  return declaration.references.map(({ range }) => textOf(range)).sort();
}

export function configOf(values: Record<string, string>, secret = false) {
  return new Map(Object.entries(values).map(([name, text]) => [name, { text, secret }]));
}
