// Which of a test file's providers take the place of a module's own.
import type { ModuleTree, Provider } from "../config/model.ts";
import { Requirements } from "../packages/requirements.ts";
import { nameAfter } from "./files/check.ts";
import type { RunBlock, TestFile, TestProvider } from "./files/model.ts";

/**
 * The providers that a run block's module gets, each by the block that stands for it there. `others` are the file's
 * other modules. A provider that only they name is left out, since here its name could mean another one.
 */
export function providersFor(
  file: TestFile,
  block: RunBlock,
  tree: ModuleTree,
  others: readonly ModuleTree[],
): Map<Provider, TestProvider> {
  const [own, foreign] = [providerNames(tree), others.flatMap(providerNames)];
  const isWanted = ({ block: { name }, mock }: TestProvider): boolean =>
    // A mock may call a package by another of its names, and leaving it out would then run the real one.
    own.includes(name) || (mock !== undefined && !foreign.includes(name));
  const given = block.providers
    ? Array.from(block.providers, ([key, { value }]) => [key, file.providers.get(value)] as const)
    : [...file.providers].filter(([, provider]) => isWanted(provider));
  return new Map(given.flatMap(([key, provider]) => (provider ? [[asBlock(key, provider), provider]] : [])));
}

function providerNames(tree: ModuleTree): string[] {
  return new Requirements(tree, [], []).all.flatMap(({ localNames, source }) => [...localNames, source.name]);
}

/** The block as the module has it. Its variables and run blocks are the test file's, and make no edges. */
function asBlock(key: string, { block }: TestProvider): Provider {
  const [name = "", alias] = key.split(".");
  const references = block.references.filter((each) => each.kind !== "variable" && !nameAfter("run", each));
  return { ...block, name, alias, references };
}
