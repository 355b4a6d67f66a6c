import { boolValue, stringValue, TRUE, unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { reserveForCharacters } from "../values/memory.ts";
import { BOOL, STRING } from "../values/type.ts";
import type { ListValue, UnknownValue, Value } from "../values/value.ts";
import {
  define,
  type Functions,
  listParameter,
  machineInteger,
  numberParameter,
  pendingStringParameter,
  STRING_LIST,
  stringList,
  stringParameter,
  textFunction,
  textsOf,
} from "./define.ts";
import { FunctionError } from "./function.ts";
import { checkItemCount, joined, MAX_ITEMS, reserveText } from "./limits.ts";
import { countCharacters, reverseCharacters, sliceCharacters } from "./text/graphemes.ts";
import { lowerCase, titleCase, upperCase } from "./text/letter-case.ts";
import { compilePattern } from "./text/pattern.ts";

const OCCURRENCES_PER_BATCH = 65_536;

export const stringFunctions: Functions = {
  chomp: textFunction("Removes the line breaks at the end of a string.", ["str"], (text) =>
    text.slice(0, endWithout(text, isLineBreak)),
  ),

  endswith: define({
    description: "Whether a string ends with a suffix.",
    parameters: [stringParameter("str"), stringParameter("suffix")],
    returns: BOOL,
    body: ([text, suffix]) => boolValue(text.value.endsWith(suffix.value)),
  }),

  indent: define({
    description: "Puts spaces before every line but the first.",
    parameters: [numberParameter("spaces"), stringParameter("str")],
    returns: STRING,
    body([spaces, text]) {
      const width = machineInteger(spaces, 0);
      if (width < 0) throw new FunctionError("The number of spaces must not be negative.", 0);
      reserveText(width);
      return stringValue(replaced(text.value, "\n", `\n${" ".repeat(width)}`));
    },
  }),

  join: define({
    description: "Joins the strings of one or more lists, with a separator between them.",
    parameters: [stringParameter("separator")],
    variadic: listParameter("lists", STRING),
    returns: STRING,
    body([separator, ...lists]) {
      if (lists.length === 0) throw new FunctionError("At least one list is required after the separator.");
      if (!lists.every(isWhollyKnown)) return unknownValue(STRING);
      const texts =
        lists.length === 1
          ? textsOf(lists[0] as ListValue, 1)
          : lists.flatMap((list, index) => textsOf(list, index + 1));
      return stringValue(joined(texts, separator.value));
    },
  }),

  lower: textFunction("Converts letters to lower case.", ["str"], lowerCase),

  replace: textFunction(
    "Replaces every occurrence of a substring, or of a pattern written between slashes (`$1` is its first group).",
    ["str", "substr", "replace"],
    (text, search, replacement) => {
      if (search.length > 1 && search.startsWith("/") && search.endsWith("/")) {
        return compilePattern(search.slice(1, -1), 1).replaceAll(text, replacement);
      }
      if (search !== "") return replaced(text, search, replacement);
      reserveForCharacters(text);
      return joined(["", ...text, ""], replacement);
    },
  ),

  split: define({
    description: "Divides a string at each occurrence of a separator.",
    parameters: [stringParameter("separator"), stringParameter("str")],
    returns: STRING_LIST,
    body([separator, text]) {
      if (separator.value === "") checkItemCount(text.value.length);
      const parts = separator.value === "" ? Array.from(text.value) : text.value.split(separator.value, MAX_ITEMS + 1);
      checkItemCount(parts.length);
      return stringList(parts);
    },
  }),

  startswith: define({
    description: "Whether a string starts with a prefix.",
    parameters: [pendingStringParameter("str"), stringParameter("prefix")],
    returns: BOOL,
    body: ([text, { value: prefix }]) =>
      text.kind === "string" ? boolValue(text.value.startsWith(prefix)) : willStartWith(text, prefix),
  }),

  strcontains: define({
    description: "Whether a string contains a substring.",
    parameters: [stringParameter("str"), stringParameter("substr")],
    returns: BOOL,
    neverNull: false,
    body: ([text, part]) => boolValue(text.value.includes(part.value)),
  }),

  strrev: textFunction("Reverses the characters of a string.", ["str"], reverseCharacters),

  substr: define({
    description: "Takes characters from an offset. A negative offset counts from the end; a length of -1 takes all.",
    parameters: [stringParameter("str"), numberParameter("offset"), numberParameter("length")],
    returns: STRING,
    body: ([text, offset, length]) =>
      stringValue(substring(text.value, machineInteger(offset, 1), machineInteger(length, 2))),
  }),

  title: textFunction("Capitalizes the first letter of each word.", ["str"], titleCase),

  trim: textFunction("Removes any of the given characters from both ends.", ["str", "cutset"], (text, cutset) => {
    const unwanted = new Set(cutset);
    return trimmed(text, (character) => unwanted.has(character));
  }),

  trimprefix: textFunction("Removes a prefix, if the string has it.", ["str", "prefix"], (text, prefix) =>
    text.startsWith(prefix) ? text.slice(prefix.length) : text,
  ),

  trimspace: textFunction("Removes white space from both ends.", ["str"], (text) => trimmed(text, isSpace)),

  trimsuffix: textFunction("Removes a suffix, if the string has it.", ["str", "suffix"], (text, suffix) =>
    text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text,
  ),

  upper: textFunction("Converts letters to upper case.", ["str"], upperCase),
};

/** Works on a batch of occurrences at a time, since an array of them all can be far larger than the text. */
function replaced(text: string, search: string, replacement: string): string {
  const batches: string[] = [];
  for (let at = 0; ; ) {
    const pieces = text.slice(at).split(search, OCCURRENCES_PER_BATCH);
    batches.push(joined(pieces, replacement));
    for (const piece of pieces) at += piece.length + search.length;
    if (at > text.length) return joined(batches, replacement);
  }
}

function willStartWith(text: UnknownValue, prefix: string): Value {
  const known = text.refinement?.prefix ?? "";
  if (known.startsWith(prefix)) return TRUE;
  return Buffer.byteLength(known) >= Buffer.byteLength(prefix) ? boolValue(false) : unknownValue(BOOL);
}

function substring(text: string, offset: number, length: number): string {
  const start = offset < 0 ? Math.max(0, offset + countCharacters(text)) : offset;
  // In Terraform, a length of zero after a negative offset takes the rest.
  const takesRest = length < 0 || (length === 0 && offset < 0);
  return sliceCharacters(text, start, takesRest ? undefined : start + length);
}

function isLineBreak(character: string): boolean {
  return character === "\n" || character === "\r";
}

function isSpace(character: string): boolean {
  return /\p{White_Space}/u.test(character);
}

function trimmed(text: string, isUnwanted: (character: string) => boolean): string {
  let start = 0;
  for (const character of text) {
    if (!isUnwanted(character)) break;
    start += character.length;
  }
  return text.slice(start, endWithout(text, isUnwanted));
}

function endWithout(text: string, isUnwanted: (character: string) => boolean): number {
  let end = text.length;
  while (end > 0) {
    const width = (text.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1;
    if (!isUnwanted(text.slice(end - width, end))) break;
    end -= width;
  }
  return end;
}
