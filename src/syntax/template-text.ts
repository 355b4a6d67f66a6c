import { graphemesOf, leadingSpaceLength } from "./characters.ts";
import type { Cursor } from "./cursor.ts";
import { error } from "./diagnostic.ts";
import { rangeIn, type Token } from "./token.ts";

const SEQUENCE_ESCAPE = /\$\$\{|%%\{/g;
const QUOTED_ESCAPE = /\$\$\{|%%\{|\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|.?)/gsu;
const SIMPLE_ESCAPES = new Map([
  ["$${", "${"],
  ["%%{", "%{"],
  ["\\n", "\n"],
  ["\\r", "\r"],
  ["\\t", "\t"],
  ['\\"', '"'],
  ["\\\\", "\\"],
]);

/** The text that a token of a heredoc or a template file stands for. */
export function unquotedText(cursor: Cursor, token: Token): string {
  return cursor.textOf(token).replace(SEQUENCE_ESCAPE, (sequence) => sequence.slice(1));
}

/** The text that a token of a quoted string stands for. */
export function quotedText(cursor: Cursor, token: Token): string {
  const text = cursor.textOf(token);
  if (!text.includes("\\") && !text.includes("{")) return text;
  return text.replace(QUOTED_ESCAPE, (sequence, offset: number) => {
    const meaning = SIMPLE_ESCAPES.get(sequence) ?? escapedCodePoint(sequence);
    if (meaning === undefined) reportEscape(cursor, sequence, token.start + offset);
    return meaning ?? sequence;
  });
}

function escapedCodePoint(sequence: string): string | undefined {
  const code = sequence.length >= 6 ? Number.parseInt(sequence.slice(2), 16) : Infinity;
  return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? undefined : String.fromCodePoint(code);
}

function reportEscape(cursor: Cursor, sequence: string, start: number): void {
  const detail =
    sequence.length >= 6
      ? "This is not the number of a Unicode character. Write one above U+FFFF as a single \\UNNNNNNNN."
      : 'A backslash must start one of \\n, \\r, \\t, \\", \\\\, \\uNNNN or \\UNNNNNNNN.';
  const hint = /^\\[$%]/.test(sequence)
    ? 'For a literal "${" or "%{", double its first character.'
    : "For a literal backslash, as in a regular expression or a Windows path, write \\\\.";
  cursor.report(error("Invalid escape sequence", detail, rangeIn(cursor.input, start, start + sequence.length), hint));
}

/**
 * Takes the shortest indentation off every line of a `<<-` heredoc. Pieces without `text` are sequences. Strip markers
 * are already applied, so a line that `~` joined to the one before keeps its spaces.
 */
export function removeIndentation(pieces: readonly { readonly kind: string; text?: string }[]): void {
  const indented: { text?: string }[] = [];
  let shortest = Infinity;
  let startsLine = true;
  for (const piece of pieces) {
    const text = piece.text ?? "";
    const indentation = leadingSpaceLength(text);
    const endsLine = text.endsWith("\n");
    if (startsLine && !(endsLine && indentation === text.length)) {
      shortest = Math.min(shortest, indentation);
      indented.push(piece);
    }
    startsLine = endsLine;
  }
  if (shortest > 0) for (const piece of indented) piece.text = withoutIndentation(piece.text ?? "", shortest);
}

/** Indentation goes in whole grapheme clusters, so a combining mark goes with the space before it. */
function withoutIndentation(line: string, width: number): string {
  const lastCluster = line.charCodeAt(width) > 0x7f ? graphemesOf(line.slice(width - 1))[0] : undefined;
  return line.slice(width - 1 + (lastCluster?.length ?? 1));
}
