import { CompletionItemKind } from "vscode-languageserver";
import { PATH_OPTIONS } from "../../config/property-paths.ts";
import { quoteString } from "../../syntax/print.ts";
import { expectedShape, propertiesOf } from "../cursor/expected.ts";
import { BUILT_IN_FUNCTIONS, signatureLabel } from "../cursor/functions.ts";
import { KEYWORDS } from "../cursor/language.ts";
import { endsOperand, keyOf, type Situation } from "../cursor/situation.ts";
import { packageOf, providerNames, typeOfBlock } from "../cursor/types.ts";
import { allowedValues } from "../markdown.ts";
import type { FileView } from "../workspace/view.ts";
import { completeAfterDot, completeRoots } from "./references.ts";
import { attributeSuggestion, named, type Suggestion } from "./suggestion.ts";

const CONSTANTS = named(["true", "false", "null"], CompletionItemKind.Keyword);

const TYPES: readonly Suggestion[] = [
  ...["string", "number", "bool", "any"].map((label) => ({ label })),
  ...["list", "set", "map", "optional"].map((label) => ({ label, snippet: `${label}($1)` })),
  { label: "object", snippet: "object({\n\t$1\n})" },
  { label: "tuple", snippet: "tuple([$1])" },
].map((type) => ({ ...type, kind: CompletionItemKind.TypeParameter }));

const FUNCTIONS = Array.from(BUILT_IN_FUNCTIONS, ([name, signature]) => ({
  ...functionSuggestion(name),
  detail: signatureLabel(name, signature),
  documentation: signature.description,
}));

/** `typed` is the word before the cursor. */
export async function completeExpression(view: FileView, situation: Situation, typed: string): Promise<Suggestion[]> {
  const { blocks, frames, innermost } = situation;
  const last = innermost.item.at(-1);
  if (endsOperand(last)) return [];
  const isConstant = view.kind === "tfvars";
  if (last?.type === ".") return isConstant ? [] : completeAfterDot(view, situation);
  const own = await wordsOfArgument(view, situation);
  if (own) return [...own];
  const allowed = allowedValues(await expectedShape(view, situation)).map((value): Suggestion => {
    const label = typeof value === "string" ? quoteString(value) : String(value);
    return { label, kind: CompletionItemKind.EnumMember, filterText: String(value), sortText: ` ${value}` };
  });
  if (isConstant || (blocks.at(-1)?.type === "variable" && keyOf(frames[0]) === "default"))
    return [...allowed, ...CONSTANTS];
  const functions = [...FUNCTIONS, ...(await providerFunctions(view, typed))];
  return [...allowed, ...(await completeRoots(view, situation)), ...CONSTANTS, ...functions];
}

/** For the arguments that are read without being evaluated. */
async function wordsOfArgument(
  view: FileView,
  { blocks, frames }: Situation,
): Promise<readonly Suggestion[] | undefined> {
  const name = keyOf(frames[0]) ?? "";
  const place = `${blocks.at(-1)?.type}.${name}`;
  const keywords = KEYWORDS.get(place);
  if (keywords) return named(keywords, CompletionItemKind.Keyword);
  if (place === "variable.type" || place === "output.type") return TYPES;
  if (blocks.length === 1 && blocks[0]?.type !== "locals" && name === "provider") {
    return named(
      [...(await providerNames(view)), ...view.node.loaded.module.providers.keys()],
      CompletionItemKind.Module,
    );
  }
  if (!blocks[0] || (place !== "lifecycle.ignore_changes" && !PATH_OPTIONS.has(name))) return undefined;
  if (frames.length === 1) return name === "ignore_changes" ? named(["all"], CompletionItemKind.Keyword) : undefined;
  const type = await typeOfBlock(view, blocks[0]);
  return propertiesOf(name === "additional_secret_outputs" ? type?.outputs : type?.inputs).map(attributeSuggestion);
}

/** A large provider has thousands, so they are listed only once it is named. */
async function providerFunctions(view: FileView, typed: string): Promise<Suggestion[]> {
  const [, provider] = /^provider::([^:]+)::/.exec(typed) ?? [];
  if (provider === undefined) {
    const prefixes = (await providerNames(view)).map((name) => `provider::${name}::`);
    return named(prefixes, CompletionItemKind.Module);
  }
  const names = new Set((await packageOf(view, provider))?.functionNames());
  return Array.from(names, (name) => functionSuggestion(`provider::${provider}::${name}`));
}

function functionSuggestion(name: string): Suggestion {
  return { label: name, kind: CompletionItemKind.Function, sortText: `~${name}`, snippet: `${name}($1)` };
}
