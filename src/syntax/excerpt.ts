import { eastAsianWidth } from "get-east-asian-width";
import { graphemesOf } from "./characters.ts";
import { lineStarts, positionAt, type Range, type SourceFile } from "./source.ts";

/** A source line made fit for a terminal, and the columns of it that a range covers. */
export interface ExcerptLine {
  readonly number: number;
  readonly text: string;
  readonly markColumn: number;
  readonly markWidth: number;
}

const MAX_LINES = 4;
const MAX_LINE_LENGTH = 160;
/** How much of an overlong line is shown before the mark. */
const LEAD_IN = 40;
const URL_CREDENTIALS = /(?<=:\/\/)(?:[^\s"/:@]*:(?!\d+\/)[^\s"]{1,256}|(?<=https?:\/\/)[^\s"/]+)(?=@)/gi;
const TAB = "    ";

/** The lines of a range; of many, the first few and the last. */
export function excerptOf(range: Range): ExcerptLine[] {
  const first = positionAt(range.file, range.start).line;
  const last = positionAt(range.file, Math.max(range.start, range.end - 1)).line;
  const numbers = Array.from({ length: Math.min(last - first, MAX_LINES - 1) }, (_, index) => first + index);
  return [...numbers, last].map((number) => excerptLine(range, number, number === first));
}

function excerptLine(range: Range, number: number, isFirst: boolean): ExcerptLine {
  const starts = lineStarts(range.file);
  const lineStart = starts[number - 1] ?? 0;
  const line = maskedLine(range.file, lineStart, starts[number]);
  const markStart = isFirst ? Math.min(line.length, range.start - lineStart) : line.length - line.trimStart().length;
  const from = line.length > MAX_LINE_LENGTH ? wholeCharacter(line, Math.max(0, markStart - LEAD_IN)) : 0;
  const to = wholeCharacter(line, Math.min(line.length, from + MAX_LINE_LENGTH));
  const markEnd = Math.max(markStart, Math.min(to, range.end - lineStart));
  const before = (from > 0 ? "…" : "") + printable(line.slice(from, markStart));
  const marked = printable(line.slice(markStart, markEnd));
  const after = printable(line.slice(markEnd, to)) + (to < line.length ? "…" : "");
  const markWidth = Math.max(isFirst ? 1 : 0, widthOf(marked));
  return { number, text: before + marked + after, markColumn: widthOf(before), markWidth };
}

/** One long line, such as all of a JSON file, can have thousands of errors. */
const lastMasked = new WeakMap<
  SourceFile,
  { readonly start: number; readonly secrets?: number; readonly line: string }
>();

function maskedLine(file: SourceFile, start: number, end: number | undefined): string {
  const last = lastMasked.get(file);
  const secrets = file.concealed?.length;
  if (last?.start === start && last.secrets === secrets) return last.line;
  const line = withoutCredentials(withoutSecrets(file, start, end));
  lastMasked.set(file, { start, secrets, line });
  return line;
}

/** One line without its ending. The length is kept, so that a mark still fits. */
function withoutSecrets({ text, concealed = [] }: SourceFile, lineStart: number, lineEnd: number | undefined): string {
  let line = text.slice(lineStart, lineEnd).replace(/\r?\n$/, "");
  for (const { start, end } of concealed) {
    const [from, to] = [Math.max(0, start - lineStart), Math.min(line.length, end - lineStart)];
    if (from < to) line = line.slice(0, from) + "*".repeat(to - from) + line.slice(to);
  }
  return line;
}

/** Masks a password or token in a URL, keeping the length. An interpolation there is no secret, and may be at fault. */
function withoutCredentials(line: string): string {
  return line.replace(URL_CREDENTIALS, (credentials) =>
    credentials.replace(/\$\{[^}]*\}?|[^:]/g, (part) => (part.length > 1 ? part : "*")),
  );
}

/** Moves an offset out of the middle of a surrogate pair. */
function wholeCharacter(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset - 1 : offset;
}

/** Source text must not move the cursor, recolour the terminal or reorder the line. */
function printable(text: string): string {
  return text.replaceAll("\t", TAB).replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu, "\ufffd");
}

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const segment of graphemesOf(text)) {
    if (/\p{Emoji_Presentation}|\ufe0f/u.test(segment)) width += 2;
    else if (!/^[\p{Cf}\p{Mn}]/u.test(segment)) width += eastAsianWidth(segment.codePointAt(0) ?? 0);
  }
  return width;
}
