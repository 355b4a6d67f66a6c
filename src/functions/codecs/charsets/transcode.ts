import { memoizeRecent } from "../../../values/memoize.ts";
import { reserveForCharacters } from "../../../values/memory.ts";
import { FunctionError } from "../../function.ts";
import { findCharset } from "./names.ts";

const UNDEFINED = "\ufffd";
const MULTI_BYTE = /^(?:utf|gb|euc|big5|shift_jis)/;

function iconv(): typeof import("iconv-lite") {
  return require("iconv-lite") as typeof import("iconv-lite");
}

export function encodeText(text: string, encoding: string): Buffer {
  const charset = findCharset(encoding);
  if (charset === "utf-16") return iconv().encode(`\ufeff${text}`, "utf-16be");
  if (charset.startsWith("utf")) return iconv().encode(text, charset);
  const codes = codesByCharacter(charset);
  reserveForCharacters(text);
  return Buffer.concat(Array.from(text, (character) => codes.get(character) ?? longCode(character, charset)));
}

export function decodeText(bytes: Buffer, encoding: string): string {
  const named = findCharset(encoding);
  const byteOrder = bytes[0] === 0xff && bytes[1] === 0xfe ? "le" : "be";
  const charset = named === "utf-16" ? `utf-16${byteOrder}` : named;
  const text = MULTI_BYTE.test(charset)
    ? iconv().decode(bytes, charset, { stripBOM: named === "utf-16" })
    : Array.from(bytes, (byte) => charactersByByte(charset)[byte]).join("");
  const isCutShort = charset.startsWith("utf-16") && bytes.length % 2 === 1;
  if (!isCutShort && !/[\ufffd\p{Surrogate}]/u.test(text)) return text;
  throw new FunctionError("The data has bytes that mean nothing in this encoding.", 0);
}

/** The Latin-1 character of each byte in EBCDIC code page 37, which iconv-lite lacks. */
const EBCDIC =
  "AAECA5wJhn+XjY4LDA0ODxAREhOdhQiHGBmSjxwdHh+AgYKDhAoXG4iJiouMBQYHkJEWk5SVlgSYmZqbFBWeGiCg4uTg4ePl5/GiLjwoK3wm6err6O3u7+zfISQqKTusLS/CxMDBw8XH0aYsJV8+P/jJysvIzc7PzGA6I0AnPSLYYWJjZGVmZ2hpq7vw/f6xsGprbG1ub3Bxcqq65rjGpLV+c3R1dnd4eXqhv9Dd3q5eo6W3qae2vL2+W12vqLTXe0FCQ0RFRkdISa309vLz9X1KS0xNTk9QUVK5+/z5+v9c91NUVVZXWFlastTW0tPVMDEyMzQ1Njc4ObPb3Nnanw==";

/** Where Terraform's table differs from that of iconv-lite, or from code page 37. */
const CORRECTIONS: ReadonlyMap<string, Readonly<Record<number, string>>> = new Map<string, Record<number, string>>([
  ["koi8-u", { 174: "ў", 190: "Ў" }],
  ["macintosh", { 189: "\u03a9", 219: "€", 240: "\uf8ff" }],
  ["ibm1047", { 95: "^", 173: "[", 176: "¬", 186: "Ý", 187: "¨", 189: "]" }],
  ["ibm01140", { 159: "€" }],
]);

const charactersByByte = memoizeRecent((charset): readonly string[] => {
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const isEbcdic = /^ibm(?:037|1047|01140)$/.test(charset);
  const characters = [...(isEbcdic ? atob(EBCDIC) : iconv().decode(everyByte, charset))];
  if (/^iso-8859-(?![19]$)/.test(charset)) characters.fill(UNDEFINED, 0x80, 0xa0);
  return Object.assign(characters, CORRECTIONS.get(charset));
});

/**
 * The codes of one byte or two. Where a character has several, Terraform writes the lowest, but in Big5 the highest.
 */
const codesByCharacter = memoizeRecent((charset): ReadonlyMap<string, Buffer> => {
  if (!MULTI_BYTE.test(charset)) {
    const entries = charactersByByte(charset).map((character, byte) => [character, Buffer.of(byte)] as const);
    return new Map(entries.filter(([character]) => character !== UNDEFINED));
  }
  const codes = new Map<string, Buffer>();
  for (let number = 0; number < 0xff00; number = number === 0xff ? 0x8140 : number + 1) {
    const code = number > 0xff ? Buffer.of(number >> 8, number & 0xff) : Buffer.of(number);
    const character = iconv().decode(code, charset);
    const isWanted = character.length === 1 && !/[\ufffd\x80\p{Private_Use}]/u.test(character);
    if (isWanted && (charset === "big5" || !codes.has(character))) codes.set(character, code);
  }
  // The euro sign's single byte belongs to GBK alone.
  if (charset === "gb18030") codes.delete("€");
  return codes;
});

/** Of a character that takes more than two bytes, or lies past U+FFFF. */
function longCode(character: string, charset: string): Buffer {
  if (/^(?:gb18030|euc-jp|big5)$/.test(charset) && !/\p{Private_Use}/u.test(character)) {
    const code = iconv().encode(character, charset);
    if (iconv().decode(code, charset, { stripBOM: false }) === character) return code;
  }
  throw new FunctionError("The string has characters that this encoding lacks.", 0);
}
