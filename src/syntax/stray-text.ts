import { type Diagnostic, error } from "./diagnostic.ts";
import type { Range } from "./source.ts";

/** Characters that are no part of the language, with what their writer most likely meant. */
const EXPLANATIONS: readonly (readonly [pattern: RegExp, detail: string, hint: string])[] = [
  [/^'/, "Strings cannot be written in single quotes.", 'Use double quotes (").'],
  [/^`/, "Strings cannot be written in backticks.", 'Use double quotes ("), or a heredoc (<<EOT) for several lines.'],
  [
    /^[“”„‘’«»]/,
    'This is a curly ("smart") quote, as word processors and web pages write them.',
    'Replace it and its partner with straight double quotes (").',
  ],
  [
    /^[–—−]/,
    "This is a typographic dash, as word processors and web pages write them.",
    "Replace it with a hyphen (-).",
  ],
  [
    /^;/,
    "The language has no semicolons.",
    "Put each argument on its own line, and commas between the items of a list.",
  ],
  [/^&/, "There is no bitwise operator &.", 'Did you mean "&&"?'],
  [/^\|/, "There is no bitwise operator or pipe |.", 'Did you mean "||"?'],
  [/^\^/, "There is no operator ^.", "To raise a number to a power, use pow(base, exponent)."],
  [/^~/, "There is no operator ~.", 'To negate, use "!". To strip spaces in a template, write "${~" or "~}".'],
  [/^\$/, "The ${…} syntax works only inside a string.", "Outside quotes, write the expression on its own."],
  [
    /^\\/,
    "A backslash works only inside a string.",
    "To continue an expression on the next line, put it in parentheses.",
  ],
  [/^\r/, "This is a carriage return (CR) without a line feed.", "Save the file again with LF or CRLF line endings."],
  [/^\0/, "This is a NUL byte, which a UTF-16 or binary file has.", "Save the file again as UTF-8."],
];

/** Text in the wrong kind of quotes, up to a length that keeps the search for its end cheap. */
const MISQUOTED = /'[^'\n]{0,500}'|`[^`]{0,500}`|[“”„‘’«][^“”‘’»"'\n]{0,500}[“”‘’»"']/y;

/** Whether a character shows as a space or as nothing, without being a space. */
export function isOddSpace(character: string): boolean {
  return character > "~" && /[\p{White_Space}\p{Cf}]/u.test(character);
}

/** Where the text that cannot be read at `start` ends. A misquoted string is one mistake, whatever it holds. */
export function strayTextEnd(text: string, start: number): number {
  MISQUOTED.lastIndex = start;
  if (MISQUOTED.test(text)) return MISQUOTED.lastIndex;
  return start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1);
}

export function strayText(text: string, range: Range): Diagnostic {
  if (text.startsWith("/*")) {
    return error(
      "Unclosed comment",
      "This comment has no end.",
      { ...range, end: range.start + 2 },
      'Close it with "*/".',
    );
  }
  if (range.file.secret) return error("Invalid character", "This character cannot be used outside a string.", range);
  const [, detail, hint] = EXPLANATIONS.find(([pattern]) => pattern.test(text)) ?? [];
  const fallback = `The character ${codePointName(text)} cannot be used outside a string or a comment.`;
  return error("Invalid character", detail ?? fallback, range, hint);
}

/**
 * The error for a no-break space or an invisible character.
 * One stands for all `count` in a file, since pasted text tends to have them on every line.
 */
export function oddSpace(character: string, range: Range, count: number): Diagnostic {
  const kind = /[\u00a0\u2007\u202f]/.test(character) ? "a no-break space" : "an invisible character";
  const others = count > 1 ? ` The file has ${count - 1} more like it.` : "";
  const detail = `This is ${kind} (${codePointName(character)}), which often comes with text pasted from a web page.`;
  return error("Invalid character", detail + others, range, "Delete it, or replace it with an ordinary space.");
}

function codePointName(text: string): string {
  return `U+${(text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
