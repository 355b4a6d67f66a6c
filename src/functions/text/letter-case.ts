// Go maps one code point to one code point, without context and by Unicode 15.0: "ß" has no upper case, and a final
// "Σ" becomes "σ". JavaScript does otherwise on each count.

import { reserveForCharacters } from "../../values/memory.ts";

const NOT_ASCII = /[\u0080-\uffff]/;
const AFTER_UNICODE_15 = /[\u1c89\u1c8a\ua7cb-\ua7cf\ua7d2\ua7d4\ua7da-\ua7dc\u{10d40}-\u{10d8f}\u{16ea0}-\u{16edf}]/u;
const ONE_CODE_POINT = /^.$/su;

/** Greek letters with a subscript iota, which JavaScript expands to two capitals. */
const WITH_IOTA = /[\u1f80-\u1f87\u1f90-\u1f97\u1fa0-\u1fa7]/;
const PLAIN_WITH_IOTA = /[\u1fb3\u1fc3\u1ff3]/;

const GEORGIAN = /[\u10d0-\u10ff]/;
const DIGRAPHS = ["Ǆǅǆ", "Ǉǈǉ", "Ǌǋǌ", "Ǳǲǳ"];

/** A word starts after white space, or after ASCII other than a letter, a digit or an underscore. */
const WORD_START = /(?<=^|[^\w\u0080-\u{10ffff}]|\p{White_Space})./gsu;

export function upperCase(text: string): string {
  return NOT_ASCII.test(text) ? withEach(text, /./gsu, upperOf) : text.toUpperCase();
}

export function lowerCase(text: string): string {
  return NOT_ASCII.test(text) ? withEach(text, /./gsu, lowerOf) : text.toLowerCase();
}

export function titleCase(text: string): string {
  return withEach(text, WORD_START, NOT_ASCII.test(text) ? titleOf : upperCase);
}

function withEach(text: string, letters: RegExp, change: (letter: string) => string): string {
  reserveForCharacters(text);
  return text.replace(letters, change);
}

function upperOf(letter: string): string {
  if (WITH_IOTA.test(letter)) return String.fromCharCode(letter.charCodeAt(0) + 8);
  if (PLAIN_WITH_IOTA.test(letter)) return String.fromCharCode(letter.charCodeAt(0) + 9);
  return simpleMapping(letter, letter.toUpperCase());
}

function lowerOf(letter: string): string {
  return letter === "İ" ? "i" : simpleMapping(letter, letter.toLowerCase());
}

function titleOf(letter: string): string {
  if (GEORGIAN.test(letter)) return letter;
  return DIGRAPHS.find((forms) => forms.includes(letter))?.[1] ?? upperOf(letter);
}

function simpleMapping(letter: string, mapped: string): string {
  return ONE_CODE_POINT.test(mapped) && !AFTER_UNICODE_15.test(letter + mapped) ? mapped : letter;
}
