import { tryConvert } from "../../values/convert.ts";
import { LimitError } from "../../values/limits.ts";
import { memoizeRecent } from "../../values/memoize.ts";
import { spendOnText } from "../../values/memory.ts";
import { absolute, hasMinusSign, isInfinite, type Num, toBigInt, toSafeInteger } from "../../values/number.ts";
import { formatNumber } from "../../values/number-text.ts";
import { BOOL, NUMBER, STRING } from "../../values/type.ts";
import { describeType } from "../../values/type-name.ts";
import type { Value } from "../../values/value.ts";
import { encodeJson, quoteJson } from "../codecs/json-encode.ts";
import { FunctionError, QuotingError } from "../function.ts";
import { MAX_FORMAT_WIDTH, reserveText } from "../limits.ts";
import { countCharacters, sliceCharacters } from "./graphemes.ts";

interface Verb {
  readonly source: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** Of its argument in the call, where the format string is at 0. */
  readonly position: number;
  readonly letter: string;
}

interface Format {
  readonly parts: readonly (string | Verb)[];
  readonly lastPosition: number;
}

const PART = /[^%]+|%%|%([-+# 0]*)([1-9]\d*)?(?:\.(\d*))?(?:\[([1-9]\d*)\])?([vtbdoxXeEfgGsq])?/g;

const parseFormat = memoizeRecent((text: string): Format => {
  let position = 0;
  let lastPosition = 0;
  const parts = Array.from(text.matchAll(PART), (match): string | Verb => {
    const [source, flags, width = "0", precision, chosen, letter] = match;
    if (flags === undefined) return source === "%%" ? "%" : source;
    if (letter === undefined) throw notAVerb(text.slice(match.index, match.index + source.length + 1));
    position = chosen === undefined ? position + 1 : Number(chosen);
    lastPosition = Math.max(lastPosition, position);
    const digits = precision === undefined ? undefined : limited(precision);
    return { source, flags, width: limited(width), precision: digits, position, letter };
  });
  return { parts, lastPosition };
});

function notAVerb(source: string): FunctionError {
  return new QuotingError(source, (verb) => `${verb} is not a format verb. Write %% for a percent sign.`, 0);
}

function limited(digits: string): number {
  if (Number(digits) <= MAX_FORMAT_WIDTH) return Number(digits);
  throw new LimitError(`A width or a precision may be at most ${MAX_FORMAT_WIDTH}.`);
}

/** Fills in a format string as `format` does. The values must be wholly known. */
export function formatText(format: string, values: readonly Value[]): string {
  const { parts, lastPosition } = parseFormat(format);
  if (lastPosition !== values.length) {
    const problem = `The format string uses ${lastPosition} value${lastPosition === 1 ? "" : "s"}`;
    const unused = lastPosition < values.length ? lastPosition + 1 : undefined;
    throw new FunctionError(`${problem}, but the call gives ${values.length}.`, unused);
  }
  let text = "";
  for (const part of parts)
    text += typeof part === "string" ? part : spendOnText(formatValue(part, values[part.position - 1] as Value));
  reserveText(text.length);
  return text;
}

function formatValue(verb: Verb, value: Value): string {
  if (verb.letter === "v") return padText(verb, defaultText(verb, value));
  if (verb.letter === "t") {
    const bool = tryConvert(value, BOOL);
    if (bool?.kind !== "bool") throw unfit(verb, "a bool", value);
    return String(bool.value);
  }
  if (verb.letter === "s" || verb.letter === "q") {
    const string = value.kind === "string" ? value : tryConvert(value, STRING);
    if (string?.kind !== "string") throw unfit(verb, "a string", value);
    const text = verb.precision ? sliceCharacters(string.value, 0, verb.precision) : string.value;
    return padText(verb, verb.letter === "q" ? quoteJson(text) : text);
  }
  const number = tryConvert(value, NUMBER);
  if (number?.kind !== "number") throw unfit(verb, "a number", value);
  const radix = RADIXES.get(verb.letter);
  if (radix === undefined) return formatFraction(verb, number.value);
  const integer = toSafeInteger(number.value) ?? toBigInt(number.value);
  if (integer === undefined) throw unfit(verb, "a whole number", value);
  return formatInteger(verb, integer, radix);
}

function unfit({ source, position }: Verb, wanted: string, value: Value): FunctionError {
  const given = value.kind === "null" ? "null" : `${describeType(value.type)} that cannot be read as one`;
  return new QuotingError(source, (verb) => `The verb ${verb} needs ${wanted}, but this is ${given}.`, position);
}

function defaultText({ flags }: Verb, value: Value): string {
  if (flags.includes("#")) return encodeJson(value);
  if (value.kind === "string") return value.value;
  return value.kind === "number" ? formatNumber(value.value, "g") : encodeJson(value);
}

function padText({ flags, width }: Verb, text: string): string {
  if (width === 0) return text;
  const padding = (flags.includes("0") ? "0" : " ").repeat(Math.max(0, width - countCharacters(text)));
  return flags.includes("-") ? text + padding : padding + text;
}

interface Radix {
  readonly base: number;
  readonly prefix: string;
}

const RADIXES: ReadonlyMap<string, Radix> = new Map([
  ["b", { base: 2, prefix: "0b" }],
  ["o", { base: 8, prefix: "0" }],
  ["d", { base: 10, prefix: "" }],
  ["x", { base: 16, prefix: "0x" }],
  ["X", { base: 16, prefix: "0X" }],
]);

function formatInteger({ flags, width, precision, letter }: Verb, integer: number | bigint, radix: Radix): string {
  if (precision === 0 && integer === 0) return "";
  const lead = (integer < 0 ? "-" : plusSign(flags)) + (flags.includes("#") ? radix.prefix : "");
  const magnitude = (integer < 0 ? -integer : integer).toString(radix.base).padStart(precision ?? 0, "0");
  const digits = letter === "X" ? magnitude.toUpperCase() : magnitude;
  if (flags.includes("-")) return (lead + digits).padEnd(width);
  if (flags.includes("0") && precision === undefined) return lead + digits.padStart(width - lead.length, "0");
  return (lead + digits).padStart(width);
}

function formatFraction({ flags, width, precision, letter }: Verb, number: Num): string {
  const style = letter.toLowerCase() as "e" | "f" | "g";
  let sign = hasMinusSign(number) ? "-" : plusSign(flags);
  let digits = "Inf";
  if (!isInfinite(number)) {
    digits = formatNumber(absolute(number), style, precision ?? (style === "g" ? undefined : 6));
    if (style !== letter) digits = digits.toUpperCase();
    if (flags.includes("0")) return sign + digits.padStart(width - sign.length, "0");
  } else if (sign !== "-") {
    sign = flags.includes(" ") ? " " : "+";
  }
  return flags.includes("-") ? (sign + digits).padEnd(width) : (sign + digits).padStart(width);
}

function plusSign(flags: string): string {
  if (flags.includes("+")) return "+";
  return flags.includes(" ") ? " " : "";
}
