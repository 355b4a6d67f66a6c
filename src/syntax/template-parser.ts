import { trimLeadingSpace, trimTrailingSpace } from "./characters.ts";
import { type ForClause, parseForClause } from "./collection-parser.ts";
import type { Cursor } from "./cursor.ts";
import { error } from "./diagnostic.ts";
import { parseExpression } from "./expression-parser.ts";
import { placeOf, type Range, spanning } from "./source.ts";
import { didYouMean } from "./suggest.ts";
import { quotedText, removeIndentation, unquotedText } from "./template-text.ts";
import type { Token } from "./token.ts";
import type { Expression, Interpolation, Label, Template, TemplatePart } from "./tree.ts";

/** A template is first read flat, because `~` and indentation act on neighbours whatever directives lie between. */
type Piece = { readonly kind: "text"; text: string; readonly range: Range } | Interpolation | Directive;
type Directive = { readonly range: Range } & DirectiveContent;
type DirectiveContent =
  | { readonly kind: "if"; readonly condition: Expression }
  | { readonly kind: "for"; readonly clause: ForClause }
  | { readonly kind: "else" | "endif" | "endfor" };

const DIRECTIVES = ["if", "else", "endif", "for", "endfor"];
const LITERAL_DIRECTIVE_HINT = 'For a literal "%{", write "%%{".';

export function parseQuoted(cursor: Cursor): Template {
  const open = cursor.open(false);
  const pieces = parsePieces(cursor, quotedText);
  closeQuote(cursor);
  return templateOf(cursor, "quoted", pieces, cursor.rangeFrom(open));
}

export function parseHeredoc(cursor: Cursor): Template {
  const open = cursor.open(false);
  const pieces = parsePieces(cursor, unquotedText);
  if (cursor.at("end")) failAtUnclosedHeredoc(cursor, open);
  cursor.close("Unclosed heredoc", "its closing marker");
  if (cursor.textOf(open).startsWith("<<-")) removeIndentation(pieces);
  return templateOf(cursor, "heredoc", pieces, cursor.rangeFrom(open));
}

export function parseTemplateFile(cursor: Cursor): Template {
  const first = cursor.peek();
  const pieces = parsePieces(cursor, unquotedText);
  return templateOf(cursor, "file", pieces, cursor.rangeFrom(first));
}

/** A quoted label is a string without sequences. */
export function parseQuotedLabel(cursor: Cursor): Label {
  const open = cursor.open(false);
  const text = cursor.at("text") ? quotedText(cursor, cursor.next()) : "";
  if (cursor.at("${") || cursor.at("%{")) {
    const detail = "A block's label is fixed text, so it cannot hold an interpolation or a directive.";
    const hint = "To make several instances with computed keys, use for_each.";
    cursor.fail(error("Invalid block label", detail, cursor.rangeOf(cursor.peek()), hint));
  }
  closeQuote(cursor);
  return { text, range: cursor.rangeFrom(open) };
}

function closeQuote(cursor: Cursor): void {
  if (!cursor.at("closeQuote")) {
    const hint = 'Add the closing quote ("). For text of several lines, write \\n or use a heredoc (<<EOT).';
    const range = cursor.rangeOf(cursor.peek());
    cursor.fail(error("Unclosed string", "A quoted string must end on the line where it starts.", range, hint));
  }
  cursor.close("Unclosed string", "a quote");
}

function failAtUnclosedHeredoc(cursor: Cursor, open: Token): never {
  const marker = cursor.input.file.secret ? "its marker" : cursor.textOf(open).replace(/^<<-?/, "").trimEnd();
  const detail = `The heredoc that starts on ${placeOf(cursor.rangeOf(open))} has no end.`;
  const hint = `End it with ${marker} alone on a line, followed by a line break.`;
  cursor.stop(error("Unclosed heredoc", detail, cursor.rangeOf(cursor.peek()), hint));
}

function parsePieces(cursor: Cursor, textOf: (cursor: Cursor, token: Token) => string): Piece[] {
  const pieces: Piece[] = [];
  for (let token = cursor.peek(); ; token = cursor.peek()) {
    if (token.type === "text") {
      const before = cursor.ahead(-1);
      const isStripped = before.type === "closeSequence" && hasStripMarker(cursor, before);
      const text = textOf(cursor, cursor.next());
      pieces.push({ kind: "text", text: isStripped ? trimLeadingSpace(text) : text, range: cursor.rangeOf(token) });
    } else if (token.type === "${" || token.type === "%{") {
      const before = pieces.at(-1);
      if (before?.kind === "text" && hasStripMarker(cursor, token)) before.text = trimTrailingSpace(before.text);
      cursor.descend();
      pieces.push(token.type === "${" ? parseInterpolation(cursor) : parseDirective(cursor));
      cursor.ascend();
    } else {
      return pieces;
    }
  }
}

function hasStripMarker(cursor: Cursor, token: Token): boolean {
  return cursor.textOf(token).includes("~");
}

/** Interpolation = "${" Expression "}" */
function parseInterpolation(cursor: Cursor): Interpolation {
  const open = cursor.open(true);
  const expression = parseExpression(cursor);
  cursor.requireMore();
  const hint = 'Close it with "}". If the "${" is meant for a shell or another tool, write "$${".';
  cursor.close("Unclosed interpolation", '"}" after the expression', hint);
  return { kind: "interpolation", expression, range: cursor.rangeFrom(open) };
}

/** Directive = "%{" ("if" Expression | "else" | "endif" | "for" ForClause | "endfor") "}" */
function parseDirective(cursor: Cursor): Directive {
  const open = cursor.open(true);
  const content = parseDirectiveContent(cursor);
  const hint = content.kind === "else" ? 'There is no "else if": put a second if inside the else.' : undefined;
  cursor.close("Unclosed directive", `"}" to end the ${content.kind} directive`, hint);
  return { ...content, range: cursor.rangeFrom(open) };
}

function parseDirectiveContent(cursor: Cursor): DirectiveContent {
  if (cursor.acceptKeyword("if")) return { kind: "if", condition: parseExpression(cursor) };
  if (cursor.acceptKeyword("for")) return { kind: "for", clause: parseForClause(cursor) };
  for (const kind of ["else", "endif", "endfor"] as const) if (cursor.acceptKeyword(kind)) return { kind };
  const mayGuess = cursor.at("identifier") && !cursor.input.file.secret;
  const hint = (mayGuess && didYouMean(cursor.textOf(cursor.peek()), DIRECTIVES)) || LITERAL_DIRECTIVE_HINT;
  return cursor.unexpected("Invalid template directive", "if, else, endif, for or endfor", hint);
}

function templateOf(cursor: Cursor, form: Template["form"], pieces: readonly Piece[], range: Range): Template {
  const [first] = pieces;
  const empty: TemplatePart = { kind: "text", text: "", range };
  if (!first) return { kind: "template", form, parts: [empty], range };
  if (pieces.length === 1 && first.kind === "text") return { kind: "template", form, parts: [first], range };
  const parts = new Nester(cursor, pieces, range).readAll();
  // Text that `~` took away entirely still makes the template a string.
  const looksBare = parts.length === 1 && parts[0]?.kind === "interpolation" && pieces.length > 1;
  return { kind: "template", form, parts: looksBare ? [empty, ...parts] : parts, range };
}

/** Joins neighbouring text, and puts what stands between two directives inside them. */
class Nester {
  private readonly cursor: Cursor;
  private readonly pieces: readonly Piece[];
  private readonly end: Range;
  private index = 0;

  constructor(cursor: Cursor, pieces: readonly Piece[], { file, start, end }: Range) {
    this.cursor = cursor;
    this.pieces = pieces;
    this.end = { file, start: Math.max(start, end - 1), end };
  }

  readAll(): TemplatePart[] {
    const parts = this.readParts();
    const stray = this.pieces[this.index];
    if (!stray) return parts;
    const detail = `No "${stray.kind === "endfor" ? "for" : "if"}" directive is open here.`;
    return this.cursor.fail(error(`Unexpected ${stray.kind} directive`, detail, stray.range));
  }

  private readParts(): TemplatePart[] {
    const parts: TemplatePart[] = [];
    for (let piece = this.pieces[this.index]; piece; piece = this.pieces[this.index]) {
      if (piece.kind === "else" || piece.kind === "endif" || piece.kind === "endfor") break;
      this.index++;
      const last = parts.at(-1);
      if (piece.kind === "text" && last?.kind === "text") {
        parts[parts.length - 1] = {
          kind: "text",
          text: last.text + piece.text,
          range: spanning(last.range, piece.range),
        };
      } else if (piece.kind === "text" || piece.kind === "interpolation") {
        if (piece.kind !== "text" || piece.text !== "") parts.push(piece);
      } else {
        this.cursor.descend(piece.range);
        if (piece.kind === "if") parts.push(this.readIf(piece.condition, piece.range));
        if (piece.kind === "for") parts.push(this.readFor(piece.clause, piece.range));
        this.cursor.ascend();
      }
    }
    return parts;
  }

  private readIf(condition: Expression, opening: Range): TemplatePart {
    const whenTrue = this.readParts();
    const hasElse = this.pieces[this.index]?.kind === "else";
    if (hasElse) this.index++;
    const whenFalse = hasElse ? this.readParts() : [];
    return { kind: "if", condition, whenTrue, whenFalse, range: this.readEnd("if", opening) };
  }

  private readFor(clause: ForClause, opening: Range): TemplatePart {
    const body = this.readParts();
    return { kind: "for", ...clause, body, range: this.readEnd("for", opening) };
  }

  private readEnd(kind: "if" | "for", opening: Range): Range {
    const piece = this.pieces[this.index++];
    if (piece?.kind === `end${kind}`) return spanning(opening, piece.range);
    const summary = piece ? `Unexpected ${piece.kind} directive` : "Unexpected end of template";
    const detail = `The "${kind}" directive on ${placeOf(opening)} is still open here.`;
    return this.cursor.fail(error(summary, detail, piece?.range ?? this.end, `Close it with %{ end${kind} }.`));
  }
}
