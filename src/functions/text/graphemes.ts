// Grapheme clusters as Terraform finds them: by Unicode 15.0, but that nothing attaches to U+FFFD and that a picture
// can be joined to a flag or a Hangul syllable. `Intl.Segmenter` follows later rules, which join Indic conjuncts.

import { reserveForCharacters } from "../../values/memory.ts";

const PREPEND = String.raw`[\u0600-\u0605\u06dd\u070f\u0890\u0891\u08e2\u0d4e\u{110bd}\u{110cd}\u{111c2}\u{111c3}\u{1193f}\u{11941}\u{11a3a}\u{11a84}-\u{11a89}\u{11d46}\u{11f02}]`;
const EXTEND = String.raw`[\p{Grapheme_Extend}\p{Emoji_Modifier}]`;
const FREE_STANDING_MARK = String.raw`[\u102b\u102c\u1038\u1062-\u1064\u1067-\u106d\u1083\u1087-\u108c\u108f\u109a-\u109c\u1a61\u1a63\u1a64\uaa7b\uaa7d\u{11720}\u{11721}]`;
const SPACING_MARK = String.raw`(?!${FREE_STANDING_MARK})[\p{Mc}\u0e33\u0eb3]`;
const CONTROL = String.raw`(?!${PREPEND}|${EXTEND}|\u200d)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\u2065\ufff0-\ufff8\ufffd\u{e0000}-\u{e0fff}]`;

/** Later versions of Unicode take most of these ranges out of the property. */
const PICTURE = String.raw`[\p{Extended_Pictographic}\u2388\u2605\u2607-\u2612\u2614-\u2685\u2690-\u2705\u2708-\u2712\u2763-\u2767\u{1f000}-\u{1f0ff}\u{1f10d}-\u{1f10f}\u{1f12f}\u{1f16c}-\u{1f171}\u{1f1ad}-\u{1f1e5}\u{1f249}-\u{1f3fa}\u{1f400}-\u{1f53d}\u{1f546}-\u{1f64f}\u{1f680}-\u{1f6ff}\u{1f774}-\u{1f77f}\u{1f7d5}-\u{1f7ff}\u{1f8ae}-\u{1f8ff}\u{1f947}-\u{1faff}]`;

const LEADING = String.raw`[\u1100-\u115f\ua960-\ua97c]`;
const VOWEL = String.raw`[\u1160-\u11a7\ud7b0-\ud7c6]`;
const TRAILING = String.raw`[\u11a8-\u11ff\ud7cb-\ud7fb]`;
const SYLLABLE = String.raw`[\uac00-\ud7a3]`;

function clusterPattern(): RegExp {
  const open = `[${Array.from({ length: 399 }, (_, index) => String.fromCharCode(0xac00 + 28 * index)).join("")}]`;
  const ending = `(?:${open}?${VOWEL}+|(?!${open})${SYLLABLE})${TRAILING}*`;
  const hangul = `${LEADING}+(?:${ending}|${open})?|${ending}|${open}?${TRAILING}+|${open}`;
  const attached = String.raw`${EXTEND}|\u200d|${SPACING_MARK}`;
  const joinable = String.raw`(?:${hangul}|\p{Regional_Indicator}{1,2}|${PICTURE})(?:\u200d${PICTURE}|${attached})*`;
  return new RegExp(String.raw`\r\n|${CONTROL}|${PREPEND}*(?:${joinable}|(?!${CONTROL}).(?:${attached})*)`, "gsu");
}

let cluster: RegExp | undefined;

const MAY_JOIN = /\r|[\u0300-\uffff]/;

/** Goes past at most `most` characters, as a reader counts them. Gives how many there were, and where they end. */
function advance(text: string, from: number, most: number): { count: number; end: number } {
  cluster ??= clusterPattern();
  cluster.lastIndex = from;
  let count = 0;
  let end = from;
  for (; count < most && cluster.test(text); count++) end = cluster.lastIndex;
  return { count, end };
}

export function countCharacters(text: string): number {
  return MAY_JOIN.test(text) ? advance(text, 0, Infinity).count : text.length;
}

/** Neither position may be negative. */
export function sliceCharacters(text: string, start: number, end = Infinity): string {
  if (!MAY_JOIN.test(text)) return text.slice(start, end);
  const from = advance(text, 0, start).end;
  return text.slice(from, advance(text, from, end - start).end);
}

export function reverseCharacters(text: string): string {
  reserveForCharacters(text);
  if (!MAY_JOIN.test(text)) return Array.from(text).reverse().join("");
  cluster ??= clusterPattern();
  return (text.match(cluster) ?? []).reverse().join("");
}
