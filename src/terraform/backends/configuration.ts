// Which backend and workspace a Terraform directory uses.

import { evaluateConstant } from "../../eval/constant.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../../syntax/diagnostic.ts";
import { parseExpression } from "../../syntax/parse.ts";
import { stringValue } from "../../values/build.ts";
import { isSequence, isWhollyKnown } from "../../values/inspect.ts";
import { memberAt } from "../../values/paths.ts";
import type { Value } from "../../values/value.ts";
import { type BackendBlock, findBackendBlock, readSettingsFile, type WrittenSetting } from "./block.ts";
import {
  isSavedValue,
  isUnchangedSinceInit,
  type RootModule,
  type SavedBackend,
  savedBackend,
  savedWorkspace,
} from "./initialized.ts";
import type { BackendConfiguration } from "./read.ts";

/** The settings that are no string, number or bool. As NAME=VALUE, these take an expression. */
const STRUCTURED =
  /^(assume_role(_with_web_identity|_policy_arns|_tags|_transitive_tag_keys)?|endpoints|headers|workspaces|.+_(files|account_ids|delegates)|(state|lock)_tags)$/;

/**
 * The backend of a root module: `local` if it has none. Each of `backendConfig` is a file or NAME=VALUE, as
 * `terraform init -backend-config` takes them. Without any, what `terraform init` saved completes the block.
 * Rejects with a `DiagnosticError`.
 */
export async function readBackendConfiguration(
  root: RootModule,
  backendConfig: readonly string[] = [],
): Promise<BackendConfiguration> {
  const diagnostics: Diagnostic[] = [];
  const block = findBackendBlock(root.directory, diagnostics);
  const given = backendConfig.flatMap((each) => [...readOption(each, root.directory, diagnostics)]);
  if (!block && backendConfig.length > 0) {
    const detail = "--backend-config completes a backend block, but the root module has none.";
    diagnostics.push(error("Missing backend block", detail, undefined, "Add the block, or leave the option out."));
  }
  throwErrors(diagnostics);

  const saved = backendConfig.length === 0 ? await savedBackend(root) : undefined;
  if (saved && block) checkSaved(saved, block);
  // The state is where Terraform last used it, also when the block has been removed since.
  if (saved) return { type: saved.type, settings: saved.settings, range: block?.range };
  if (!block) return { type: "local", settings: new Map() };

  const settings = new Map([...block.settings, ...given]);
  for (const [name, { value, range }] of settings) {
    if (isWhollyKnown(value)) continue;
    const detail = `The setting "${name}" must be a constant: it cannot use references or functions.`;
    const hint = `Run "tofu init" first, or give the value with --backend-config ${name}=VALUE.`;
    diagnostics.push(error("Invalid backend configuration", detail, range, hint));
  }
  throwErrors(diagnostics);
  return { type: block.type, settings: valuesOf(settings), range: block.range };
}

/** The workspace that Terraform would use now, which is also its `terraform.workspace`. */
export async function selectedWorkspace({ type, settings }: BackendConfiguration, root: RootModule): Promise<string> {
  const workspaces = settings.get("workspaces");
  const name = memberAt(workspaces && isSequence(workspaces) ? workspaces.items[0] : workspaces, "name");
  const only = type === "cloud" && name?.kind === "string" ? name.value : undefined;
  return root.environment.TF_WORKSPACE || only || (await savedWorkspace(root)) || "default";
}

function readOption(option: string, directory: string, diagnostics: Diagnostic[]): ReadonlyMap<string, WrittenSetting> {
  const equals = option.indexOf("=");
  if (equals === -1) return option === "" ? new Map() : readSettingsFile(directory, option, diagnostics);
  const [name, text] = [option.slice(0, equals).trim(), option.slice(equals + 1)];
  if (!STRUCTURED.test(name)) return new Map([[name, { value: stringValue(text) }]]);
  const parsed = parseExpression({ name: `--backend-config ${name}`, text, secret: true });
  diagnostics.push(...parsed.diagnostics);
  return new Map([
    [name, { value: evaluateConstant(parsed.expression, hasErrors(parsed.diagnostics) ? [] : diagnostics) }],
  ]);
}

/**
 * Where the two disagree, either `-backend-config` overrode the block or the block was edited. The hash tells which.
 */
function checkSaved(saved: SavedBackend, block: BackendBlock): void {
  const written = valuesOf(block.settings);
  const differing = [...written].find(([name, value]) => {
    const savedValue = saved.settings.get(name);
    const isComparable = value.kind !== "null" && isWhollyKnown(value);
    return isComparable && (!savedValue || !isSavedValue(value, savedValue));
  });
  if (saved.type === block.type && (!differing || isUnchangedSinceInit(written, saved))) return;
  const what = saved.type === block.type ? `another value for "${differing?.[0]}"` : `the "${saved.type}" backend`;
  const detail = `"terraform init" saved ${what} in ${saved.name}, so it is not clear where the state is.`;
  const hint = 'Run "terraform init" again, or give --backend-config, with which that file is not read.';
  throw new DiagnosticError(error("Backend configuration changed", detail, block.range, hint));
}

function valuesOf(settings: ReadonlyMap<string, WrittenSetting>): Map<string, Value> {
  return new Map(Array.from(settings, ([name, { value }]) => [name, value]));
}

function throwErrors(diagnostics: readonly Diagnostic[]): void {
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
}
