// What can be found wrong with a run block without running it.

import { addressOfReference, checkReference } from "../../config/checks/references.ts";
import { blockAddress, formatAddress } from "../../config/instance-address.ts";
import type { Module, ModuleTree } from "../../config/model.ts";
import { referencesOf } from "../../eval/references.ts";
import type { Reference } from "../../eval/scope.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { error, warning } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Expression } from "../../syntax/tree.ts";
import type { Override, RunBlock, Target, TestFile } from "./model.ts";

/** For `run.setup` and `output.url`, which the language reads as resources: the name after the dot. */
export function nameAfter(word: "run" | "output", reference: Reference): string | undefined {
  return reference.kind === "resource" && reference.type === word ? reference.name : undefined;
}

/** Checks the references of a run block against the module that it runs. Variables may also come from outside. */
export function checkRunBlock(block: RunBlock, file: TestFile, module: Module): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const check = (expression: Expression, other: (reference: Reference) => Diagnostic | undefined): void => {
    for (const reference of referencesOf(expression, diagnostics)) {
      if (reference.kind === "variable") continue;
      const run = nameAfter("run", reference);
      const problem = run === undefined ? other(reference) : checkEarlierRun(run, reference.range, block, file);
      if (problem) diagnostics.push(problem);
    }
  };
  for (const { expression } of block.variables.values()) check(expression, onlyVariablesAndRuns);
  for (const { condition, errorMessage } of block.assertions) {
    for (const expression of [condition, errorMessage]) check(expression, (each) => checkInModule(each, module));
  }
  for (const { value, range } of block.providers?.values() ?? []) {
    if (file.providers.has(value)) continue;
    const hint = didYouMean(value, file.providers.keys()) ?? "Add a provider or mock_provider block to this file.";
    diagnostics.push(error("Undeclared provider", `This file has no provider configuration ${value}.`, range, hint));
  }
  return [...diagnostics, ...block.expectedFailures.flatMap((target) => checkExpectedFailure(target, module) ?? [])];
}

function checkExpectedFailure({ address, range }: Target, module: Module): Diagnostic | undefined {
  const names = [
    ...Array.from(module.variables.keys(), (name) => `var.${name}`),
    ...Array.from(module.outputs.keys(), (name) => `output.${name}`),
    ...Array.from(module.checks.keys(), (name) => `check.${name}`),
    ...module.resources.keys(),
  ];
  const name = blockAddress(address);
  if (names.includes(name)) return undefined;
  const detail = `${name} is not a variable, an output, a check, a resource or a data source of the root module.`;
  return error("Invalid expect_failures entry", detail, range, didYouMean(name, names));
}

export function onlyVariablesAndRuns({ range }: Reference): Diagnostic {
  const detail = "Only variables and the outputs of earlier run blocks can be used here.";
  return error("Invalid reference", detail, range, "Write var.<name> or run.<name>.<output>.");
}

/** A warning for each override that names nothing in any of the modules. */
export function checkOverrides(overrides: readonly Override[], trees: readonly ModuleTree[]): Diagnostic[] {
  return overrides
    .filter(({ target }) => !trees.some((tree) => isDeclared(target, tree)))
    .map(({ target: { address, range } }) =>
      warning(
        "Invalid override target",
        `There is no ${formatAddress(address)}, so this override has no effect.`,
        range,
      ),
    );
}

function isDeclared({ address }: Target, root: ModuleTree): boolean {
  let tree: ModuleTree | undefined = root;
  for (const { type, name } of address) {
    if (!tree || tree.isLeftOut) break;
    if (type !== undefined) return tree.module.resources.has(`${type}.${name}`);
    if (!tree.module.moduleCalls.has(name)) return false;
    tree = tree.children.get(name);
  }
  return true;
}

function checkEarlierRun(name: string, range: Range, block: RunBlock, { runs }: TestFile): Diagnostic | undefined {
  const earlier = runs.slice(0, runs.indexOf(block)).map((run) => run.name);
  if (earlier.includes(name)) return undefined;
  const detail = `No run block "${name}" comes before this one in the file.`;
  return error("Unavailable run block", detail, range, didYouMean(name, earlier));
}

function checkInModule(reference: Reference, module: Module): Diagnostic | undefined {
  const output = nameAfter("output", reference);
  if (output === undefined) {
    const check = "type" in reference ? module.resources.get(addressOfReference(reference))?.check : undefined;
    return checkReference(reference, module, { check });
  }
  if (module.outputs.has(output)) return undefined;
  const hint = didYouMean(output, module.outputs.keys());
  return error("Undeclared output", `This module declares no output "${output}".`, reference.range, hint);
}
