// The `backend` or `cloud` block of a root module, and files of settings for one.

import { type BlockSchema, definitionOf, readContent } from "../../config/content.ts";
import { duplicate, gatherDefinitions } from "../../config/definitions.ts";
import { isBroken, openDirectory, readNamedFile } from "../../config/files.ts";
import { findProgramFiles } from "../../config/program-files.ts";
import { conceal } from "../../config/secrets.ts";
import { evaluateConstant } from "../../eval/constant.ts";
import { type Diagnostic, error, hasErrors } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import type { Block, Body } from "../../syntax/tree.ts";
import { objectValue, unknownValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";

const STATE_BLOCKS: BlockSchema = { blocks: { backend: ["type"], cloud: [] }, open: "arguments" };

export interface WrittenSetting {
  /** Unknown where it is no constant. OpenTofu allows variables there. */
  readonly value: Value;
  readonly range?: Range;
}

export interface BackendBlock {
  readonly type: string;
  readonly settings: ReadonlyMap<string, WrittenSetting>;
  readonly range: Range;
}

/** A block in an override file replaces the other whole. */
export function findBackendBlock(directory: string, diagnostics: Diagnostic[]): BackendBlock | undefined {
  const { files } = findProgramFiles(openDirectory(directory, directory), diagnostics);
  // A broken file may be the one that has the block.
  for (const file of files.filter(isBroken)) diagnostics.push(...file.diagnostics);
  let found: Block | undefined;
  for (const { block: outer, overrides } of gatherDefinitions(files, []).settings) {
    for (const block of readContent(definitionOf(outer), STATE_BLOCKS, diagnostics).blocks) {
      if (found && !overrides) diagnostics.push(duplicate("backend", block.headerRange, found.headerRange));
      found = block;
    }
  }
  if (!found) return undefined;
  const { labels, body, headerRange: range } = found;
  return { type: labels[0]?.text ?? "cloud", settings: settingsIn(body, diagnostics), range };
}

/** A file that `-backend-config` names. No message quotes it. */
export function readSettingsFile(
  directory: string,
  written: string,
  diagnostics: Diagnostic[],
): ReadonlyMap<string, WrittenSetting> {
  const file = readNamedFile(directory, written, true);
  if (file && !isBroken(file)) return settingsIn(file.body, diagnostics);
  const detail = `${written} is neither a file nor a setting.`;
  const hint = "Give the path of a file of settings, or one setting as NAME=VALUE.";
  diagnostics.push(...(file?.diagnostics ?? [error("Invalid --backend-config", detail, undefined, hint)]));
  return new Map();
}

function settingsIn(body: Body, diagnostics: Diagnostic[]): Map<string, WrittenSetting> {
  const { attributes, blocks } = readContent({ bodies: [body] }, { open: "arguments" }, diagnostics).rest;
  const settings = new Map<string, WrittenSetting>();
  for (const { name, nameRange, expression } of attributes.values()) {
    // Any of them may be a credential, on the line that a message quotes.
    conceal(expression.range);
    const problems: Diagnostic[] = [];
    const value = evaluateConstant(expression, problems);
    settings.set(name, { value: hasErrors(problems) ? unknownValue() : value, range: nameRange });
  }
  for (const block of blocks) {
    const members = Array.from(settingsIn(block.body, diagnostics), ([name, { value }]) => [name, value] as const);
    settings.set(block.type, { value: objectValue(members), range: block.headerRange });
  }
  return settings;
}
