import { resolve } from "node:path";
import { readProvider } from "../../config/blocks/provider.ts";
import { providerKey } from "../../config/blocks/provider-choice.ts";
import { readVariable } from "../../config/blocks/variable.ts";
import {
  type BlockSchema,
  blocksOf,
  definitionOf,
  type Items,
  readContent,
  singleBlock,
} from "../../config/content.ts";
import { duplicate } from "../../config/definitions.ts";
import { TERRAFORM_DIALECT } from "../../config/dialect.ts";
import type { UnsavedFiles } from "../../config/files.ts";
import { type Directory, isBroken, openDirectory, type ParsedFile, readFile, reasonOf } from "../../config/files.ts";
import { Reader } from "../../config/reader.ts";
import { errorCode } from "../../functions/files/error-code.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { error, warning } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { compareText } from "../../values/text.ts";
import { OVERRIDE_BLOCKS, readMockProvider, readOverrides } from "./mocks.ts";
import type { TestFile, TestProvider } from "./model.ts";
import { readRunBlock, readVariables } from "./run-block.ts";

export const DEFAULT_TEST_DIRECTORY = "tests";

const TEST_FILE = /\.(tftest|tofutest)\.(hcl|json)$/;
export const FILE: BlockSchema = {
  blocks: {
    run: ["name"],
    variables: [],
    variable: ["name"],
    provider: ["name"],
    mock_provider: ["name"],
    test: [],
    ...OVERRIDE_BLOCKS,
  },
};

/** Reads the test files in a module's directory and in its test directory, in the order of their names. */
export function loadTestFiles(
  root: string,
  testDirectory: string,
  diagnostics: Diagnostic[],
  unsaved?: UnsavedFiles,
): TestFile[] {
  const tests = openTestDirectory(root, testDirectory, diagnostics, unsaved);
  const directories = [
    ...(tests?.path === root ? [] : [openDirectory(root, root, unsaved)]),
    ...(tests ? [tests] : []),
  ];
  const files = directories.flatMap((directory) =>
    testFileNames(directory)
      .flatMap((name) => readFile(directory, name) ?? [])
      .flatMap((file) => {
        diagnostics.push(...file.diagnostics);
        return isBroken(file)
          ? []
          : { ...readTestFile(file, root, diagnostics), isInTestDirectory: directory === tests };
      }),
  );
  return files.sort((a, b) => compareText(a.name, b.name));
}

/** Undefined when there is none. */
export function openTestDirectory(
  root: string,
  name: string,
  diagnostics: Diagnostic[],
  unsaved?: UnsavedFiles,
): Directory | undefined {
  try {
    return openDirectory(resolve(root, name), root, unsaved);
  } catch (cause) {
    const isAbsent = errorCode(cause) === "ENOENT" || errorCode(cause) === "ENOTDIR";
    const detail = `The test directory ${name} cannot be read: ${reasonOf(cause)}.`;
    if (!isAbsent) diagnostics.push(error("Unreadable test directory", detail));
    else if (name !== DEFAULT_TEST_DIRECTORY) diagnostics.push(warning("Test directory does not exist", detail));
    return undefined;
  }
}

/** As in OpenTofu, `a.tofutest.hcl` takes the place of `a.tftest.hcl`. */
function testFileNames({ names }: Directory): string[] {
  return names.filter((name) => {
    const twin = name.replace(/\.tftest(\.\w+)$/, ".tofutest$1");
    return TEST_FILE.test(name) && (twin === name || !names.includes(twin));
  });
}

function readTestFile(file: ParsedFile, root: string, diagnostics: Diagnostic[]): Omit<TestFile, "isInTestDirectory"> {
  const reader = new Reader(TERRAFORM_DIALECT, new Set(), diagnostics);
  const content = readContent({ bodies: [file.body] }, FILE, diagnostics);
  const settings = singleBlock(content, "test", diagnostics);
  if (settings)
    reader.flag(readContent(settings, { attributes: ["parallel"] }, diagnostics).attributes.get("parallel"));

  const providers = readProviders(content, root, reader);
  const runs = blocksOf(content, "run").map((block) => readRunBlock(block, reader));
  const declarations = blocksOf(content, "variable").map((block) =>
    readVariable(block.labels[0]?.text ?? "", definitionOf(block), reader),
  );
  return {
    name: file.source.name,
    isForOpenTofu: TEST_FILE.exec(file.baseName)?.[1] === "tofutest",
    variables: readVariables(content, reader),
    declarations: byName("variable", declarations, (variable) => variable, diagnostics),
    providers,
    overrides: readOverrides(content, reader),
    runs: [...byName("run block", runs, (run) => run, diagnostics).values()],
  };
}

function readProviders(content: Items, root: string, reader: Reader): Map<string, TestProvider> {
  const providers = content.blocks.flatMap((block): TestProvider[] => {
    if (block.type === "mock_provider") return [readMockProvider(block, root, reader)];
    return block.type === "provider" ? [{ block: readProvider(definitionOf(block), reader) }] : [];
  });
  return byName("provider", providers, ({ block }) => ({ ...block, name: providerKey(block) }), reader.diagnostics);
}

function byName<Item>(
  what: string,
  items: readonly Item[],
  header: (item: Item) => { readonly name: string; readonly range: Range },
  diagnostics: Diagnostic[],
): Map<string, Item> {
  const named = new Map<string, Item>();
  for (const item of items) {
    const { name, range } = header(item);
    const first = named.get(name);
    if (first) diagnostics.push(duplicate(`${what} "${name}"`, range, header(first).range));
    else named.set(name, item);
  }
  return named;
}
