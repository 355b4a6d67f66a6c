import { boolValue, nullValue, numberValue, stringValue } from "../../../values/build.ts";
import { fromBigInt, type Num } from "../../../values/number.ts";
import { parseNumber } from "../../../values/number-text.ts";
import type { Value } from "../../../values/value.ts";
import { parseTimestamp, timestampText } from "../../text/time.ts";
import { tryDecodeBase64 } from "../base64.ts";

const WORDS: ReadonlyMap<string, Value> = new Map([
  ...spellings(boolValue(true), "y Y yes Yes YES true True TRUE on On ON"),
  ...spellings(boolValue(false), "n N no No NO false False FALSE off Off OFF"),
  ...spellings(nullValue(), " ~ null Null NULL"),
  ...spellings(numberValue(Infinity), ".inf .Inf .INF +.inf +.Inf +.INF"),
  ...spellings(numberValue(-Infinity), "-.inf -.Inf -.INF"),
]);

function spellings(value: Value, words: string): [string, Value][] {
  return words.split(" ").map((word) => [word, value]);
}

/** Terraform lets quotes win over a tag only for text that starts as a word, a number or a date might. */
const MAY_BE_SPECIAL = /^(?:[-+\d.~yYnNtTfFoO]|$)/;
const NOT_A_NUMBER = /^\.(?:nan|NaN|NAN)$/;
const NUMERAL = /^(?:0o[0-7]+|0x[\dA-Fa-f]+|[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?)$/;
const TIMESTAMP =
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)(?:(?:[Tt](?=.*[Z+-])| +(?!.*[Z+-]))(?<hour>\d\d?):(?<minute>\d\d?):(?<second>\d\d?)(?:[.,](?<fraction>\d+))?(?:Z|(?<sign>[+-])(?<offsetHour>\d\d):(?<offsetMinute>\d\d))?)?$/;

export const SCALAR_TAGS = ["!!str", "!!bool", "!!int", "!!float", "!!null", "!!timestamp", "!!binary"];

/** What a scalar's text stands for. Undefined if it does not fit its tag, or is a number that Terraform cannot hold. */
export function scalarValue(text: string, tag: string | undefined, isQuoted: boolean): Value | undefined {
  if (tag === "!!str") return stringValue(text);
  if (tag === "!!binary") return tryDecodeBase64(text) && stringValue(text);
  if (MAY_BE_SPECIAL.test(text)) {
    if (isQuoted) return stringValue(text);
    const word = WORDS.get(text);
    if (word !== undefined) return word;
    if (NUMERAL.test(text) || (text.startsWith(".") && parseNumber(text) !== undefined)) return numeral(text);
    const timestamp = tag === undefined || tag === "!!timestamp" ? parseTimestamp(text, TIMESTAMP) : undefined;
    if (timestamp !== undefined) return stringValue(timestampText(timestamp));
  }
  if (tag === "!!int" || tag === "!!float") return numeral(text);
  if (tag === "!!null") return nullValue();
  return tag === undefined && !NOT_A_NUMBER.test(text) ? stringValue(text) : undefined;
}

function numeral(text: string): Value | undefined {
  const digits = text.replaceAll("_", "");
  const number = parseNumber(digits) ?? prefixedInteger(digits);
  return number === undefined ? undefined : numberValue(number);
}

/** These must fit in 64 bits, one of which is for the sign if it has one. */
function prefixedInteger(text: string): Num | undefined {
  const [, sign, digits] = /^([-+]?)(0b[01]+|0o[0-7]+|0x[\da-f]+)$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const integer = sign === "-" ? -BigInt(digits) : BigInt(digits);
  return (sign === "" ? BigInt.asUintN : BigInt.asIntN)(64, integer) === integer ? fromBigInt(integer) : undefined;
}
