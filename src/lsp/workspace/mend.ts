import { isBroken, type ParsedFile } from "../../config/files.ts";
import { readNativeFile } from "../../syntax/parse-input.ts";
import { scan } from "../../syntax/scanner.ts";
import type { SourceFile } from "../../syntax/source.ts";
import { closerOf, type TokenType } from "../../syntax/token.ts";
import type { Block } from "../../syntax/tree.ts";

const UNINDENTED_HEADER = /^[a-z_]+(?:[ \t]+(?:"[^"\n]*"|[\w-]+))*[ \t]*\{/gm;
const CLOSING_TEXT: Partial<Record<TokenType, string>> = { "}": "\n}", closeQuote: '"', closeSequence: "}" };

const mendedFiles = new WeakMap<ParsedFile, ParsedFile>();

/**
 * The parser gives up a block that is never closed, and all that follows it. This reads each of those blocks by itself,
 * as if it were closed where the next one starts.
 */
export function mended(file: ParsedFile): ParsedFile {
  const { body, source } = file;
  if (!isBroken(file) || body.syntax !== "native") return file;
  const known = mendedFiles.get(file);
  if (known) return known;
  const starts = Array.from(source.text.matchAll(UNINDENTED_HEADER), ({ index }) => index);
  const lost = starts.flatMap((start, position) =>
    body.blocks.some(({ range }) => range.start <= start && start < range.end)
      ? []
      : readAlone(source, start, starts[position + 1] ?? source.text.length),
  );
  const blocks = [...body.blocks, ...lost].sort((a, b) => a.range.start - b.range.start);
  const result = { ...file, body: { ...body, blocks } };
  mendedFiles.set(file, result);
  return result;
}

/** The blocks in a part of a file, with all that is open at its end closed. */
export function readAlone(file: SourceFile, start: number, end: number): readonly Block[] {
  const text = file.text.slice(start, end);
  const locate = (offset: number): number => Math.min(start + offset, end);
  return readNativeFile({ file, text: text + missingClosers(file, text), locate }).body.blocks;
}

function missingClosers(file: SourceFile, text: string): string {
  const open: { readonly closer: TokenType; readonly text: string }[] = [];
  for (const { type, start, end } of scan({ file, text }, "file").tokens) {
    const closer = closerOf(type);
    if (closer === "closeHeredoc") open.push({ closer, text: `\n${text.slice(start, end).replace(/^<<-?/, "")}` });
    else if (closer) open.push({ closer, text: CLOSING_TEXT[closer] ?? closer });
    else if (open.some((each) => each.closer === type))
      open.length = open.findLastIndex((each) => each.closer === type);
  }
  return open.reduce((closers, each) => each.text + closers, "");
}
