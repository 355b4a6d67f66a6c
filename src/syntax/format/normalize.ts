import { escapeText } from "../print.ts";
import { type Range, textOf } from "../source.ts";
import type { Attribute, Block, Expression, NativeBody } from "../tree.ts";
import { newWord, type Word } from "./word.ts";

/** Replaces the words within a span of the source. */
interface Rewrite {
  readonly start: number;
  readonly end: number;
  apply(words: readonly Word[]): readonly Word[];
}

/** Types as old versions of Terraform wrote them, and as they are written today: a name and its element type. */
const OLD_TYPES = new Map<string, readonly [name: string, element?: string]>([
  ["list", ["list", "any"]],
  ["map", ["map", "any"]],
  ["set", ["set", "any"]],
  ['"string"', ["string"]],
  ['"list"', ["list", "string"]],
  ['"map"', ["map", "string"]],
]);

/** Quotes labels, brings old types up to date and, if asked, turns an argument `"${a}"` into `a`. */
export function normalize(words: readonly Word[], body: NativeBody, unwraps: boolean): Word[] {
  const pending = rewritesOf(body, [], unwraps).sort((a, b) => b.start - a.start);
  const result: Word[] = [];
  let held: Word[] = [];
  for (const word of words) {
    if (word.start >= (pending.at(-1)?.end ?? Infinity)) {
      for (const replacement of pending.pop()?.apply(held) ?? []) result.push(replacement);
      held = [];
    }
    (word.start >= (pending.at(-1)?.start ?? Infinity) ? held : result).push(word);
  }
  return result;
}

function rewritesOf(body: NativeBody, parents: readonly string[], unwraps: boolean): Rewrite[] {
  const isVariable = parents.length === 1 && parents[0] === "variable";
  const ofAttributes = body.attributes.flatMap((attribute) => {
    if (isVariable && attribute.name === "type") return modernType(attribute);
    return unwraps && isLoneInterpolation(attribute.expression) ? [within(attribute.expression.range, unwrap)] : [];
  });
  const ofBlocks = body.blocks.flatMap((block) => {
    const inner = block.body.syntax === "native" ? rewritesOf(block.body, [...parents, block.type], unwraps) : [];
    return [...quotedLabels(block), ...inner];
  });
  return [...ofAttributes, ...ofBlocks];
}

function within({ start, end }: Range, apply: Rewrite["apply"]): Rewrite {
  return { start, end, apply };
}

function quotedLabels({ labels, typeRange, headerRange }: Block): Rewrite[] {
  if (labels.length === 0) return [];
  const words = labels.flatMap(({ text }) => [
    newWord("openQuote", '"'),
    newWord("text", escapeText(text)),
    newWord("closeQuote", '"'),
  ]);
  return [within({ ...headerRange, start: typeRange.end }, () => words)];
}

function modernType({ expression: { range } }: Attribute): Rewrite[] {
  const [name, element] = OLD_TYPES.get(textOf(range)) ?? [];
  if (name === undefined) return [];
  const argument = element === undefined ? [] : [newWord("("), newWord("identifier", element), newWord(")")];
  return [within(range, () => [newWord("identifier", name), ...argument])];
}

function isLoneInterpolation(expression: Expression): boolean {
  if (expression.kind !== "template" || expression.form !== "quoted") return false;
  return expression.parts.length === 1 && expression.parts[0]?.kind === "interpolation";
}

function unwrap(words: readonly Word[]): readonly Word[] {
  const inside = words.slice(2, -2);
  if (hasSequenceOutsideQuotes(inside)) return words;
  const isContent = ({ type }: Word): boolean => type !== "newline";
  const inner = inside.slice(inside.findIndex(isContent), inside.findLastIndex(isContent) + 1);
  const isParenthesized = inner[0]?.type === "(" && inner.at(-1)?.type === ")";
  return isParenthesized || inner.every(isContent) ? inner : [newWord("("), ...inner, newWord(")")];
}

/** That is, in a heredoc. Terraform leaves such an argument wrapped. */
function hasSequenceOutsideQuotes(words: readonly Word[]): boolean {
  let quotes = 0;
  return words.some(({ type }) => {
    if (type === "openQuote") quotes++;
    if (type === "closeQuote") quotes--;
    return quotes === 0 && type === "closeSequence";
  });
}
