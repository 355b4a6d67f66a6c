import { addAttribute } from "./body.ts";
import type { Cursor } from "./cursor.ts";
import { type Diagnostic, error } from "./diagnostic.ts";
import { checkHeight, parseExpression } from "./expression-parser.ts";
import { placeOf, positionAt, type Range } from "./source.ts";
import { parseQuotedLabel } from "./template-parser.ts";
import { rangeIn, type Token } from "./token.ts";
import type { Attribute, Block, Label, NativeBody } from "./tree.ts";

interface Items {
  readonly attributes: Map<string, Attribute>;
  readonly blocks: Block[];
}

const ITEM_REQUIRED = "Argument or block required";
const ONE_LINE_BLOCK = "Invalid one-line block";
const ONE_LINE_HINT = 'A block on one line holds at most one argument. Otherwise, start a new line after the "{".';

export function parseFileBody(cursor: Cursor): NativeBody {
  const items = parseItems(cursor, "end");
  return bodyOf(items, rangeIn(cursor.input, 0, cursor.input.text.length));
}

function bodyOf({ attributes, blocks }: Items, range: Range): NativeBody {
  return { syntax: "native", attributes: [...attributes.values()], blocks, range };
}

/** Items = ((Attribute | Block)? newline)* */
function parseItems(cursor: Cursor, closer: "}" | "end"): Items {
  const items: Items = { attributes: new Map(), blocks: [] };
  while (!cursor.at(closer) && !cursor.at("end")) {
    // A mistake may have hidden the brace that this one closes.
    if (cursor.accept("newline") || (cursor.lostTrack && cursor.accept("}"))) continue;
    const checkpoint = cursor.checkpoint();
    try {
      parseItem(cursor, items);
    } catch (thrown) {
      cursor.recover(thrown, checkpoint);
    }
  }
  return items;
}

function parseItem(cursor: Cursor, items: Items): void {
  const name = cursor.expect("identifier", ITEM_REQUIRED, "the name of an argument or a block", itemHint(cursor));
  if (cursor.at("=")) {
    parseAttribute(cursor, name, items);
    if (!atLineEnd(cursor)) cursor.unexpected("Missing newline after argument", "a new line", lineEndHint(cursor));
  } else if (cursor.at("{") || cursor.at("openQuote") || cursor.at("identifier")) {
    items.blocks.push(parseBlock(cursor, name));
    if (!atLineEnd(cursor)) cursor.unexpected("Missing newline after block", "a new line", lineEndHint(cursor));
  } else {
    const hint = cursor.at(":")
      ? 'Arguments are set with "=", not ":".'
      : "Write name = value, or name { … } for a block.";
    cursor.unexpected(ITEM_REQUIRED, '"=" or "{" after the name', hint);
  }
}

function atLineEnd(cursor: Cursor): boolean {
  return cursor.at("newline") || cursor.at("end");
}

function itemHint(cursor: Cursor): string | undefined {
  switch (cursor.peek().type) {
    case "identifier":
      return undefined;
    case "openQuote":
      return "The name of an argument is written without quotes.";
    case "}":
      return "No block is open here. Remove this brace, or add the one that should open it.";
    case "{":
      return 'A block\'s "{" goes on the line of its header. If this file is JSON, its name must end in .json.';
    default:
      return cursor.input.text.startsWith("<<<<<<<", cursor.peek().start)
        ? "This looks like a merge conflict that is not yet resolved."
        : "If this continues the line above, put the whole expression in parentheses.";
  }
}

function lineEndHint(cursor: Cursor): string {
  if (cursor.at(",")) return "Remove the comma: arguments and blocks are separated by new lines.";
  return cursor.at("}") ? 'Put the "}" on a line of its own.' : "Each argument or block goes on its own line.";
}

/** Attribute = name "=" Expression */
function parseAttribute(cursor: Cursor, name: Token, items: Items): void {
  cursor.next();
  const expression = checkHeight(cursor, parseExpression(cursor));
  const attribute = {
    name: cursor.textOf(name),
    nameRange: cursor.rangeOf(name),
    expression,
    range: cursor.rangeFrom(name),
  };
  const duplicates: Diagnostic[] = [];
  addAttribute(items.attributes, attribute, duplicates);
  for (const duplicate of duplicates) cursor.report(duplicate);
}

/** Block = name (name | string)* "{" (newline Items | Attribute?) "}" */
function parseBlock(cursor: Cursor, type: Token): Block {
  const labels = parseLabels(cursor);
  const headerRange = cursor.rangeFrom(type);
  const open = cursor.open(false);
  cursor.descend();
  const items = atLineEnd(cursor) || cursor.at("}") ? parseItems(cursor, "}") : parseOneLineItem(cursor);
  cursor.ascend();
  if (cursor.at("end")) cursor.stop(cursor.lostTrack ? undefined : unclosedBlock(cursor.rangeOf(open), items));
  cursor.close(ONE_LINE_BLOCK, '"}" after the argument', ONE_LINE_HINT);
  const body = bodyOf(items, cursor.rangeFrom(open));
  return {
    type: cursor.textOf(type),
    typeRange: cursor.rangeOf(type),
    labels,
    headerRange,
    body,
    range: cursor.rangeFrom(type),
  };
}

function unclosedBlock(opening: Range, { blocks }: Items): Diagnostic {
  const suspect = blockClosedOutOfLine(blocks);
  const hint = suspect
    ? `Going by the indentation, the "}" that is missing is that of the block on ${placeOf(suspect.typeRange)}.`
    : 'Add the "}" that is missing, here or in a block or an object inside this one.';
  return error("Unclosed block", "The file ends before this block is closed.", opening, hint);
}

/** The innermost block whose closing brace stands to the left of its header, and so was meant for its parent. */
function blockClosedOutOfLine(blocks: readonly Block[]): Block | undefined {
  const column = ({ file }: Range, offset: number): number => positionAt(file, offset).column;
  const block = blocks.find(({ range }) => column(range, range.end - 1) < column(range, range.start));
  return (block?.body.syntax === "native" && blockClosedOutOfLine(block.body.blocks)) || block;
}

function parseLabels(cursor: Cursor): Label[] {
  const labels: Label[] = [];
  while (!cursor.at("{")) {
    if (cursor.at("openQuote")) {
      labels.push(parseQuotedLabel(cursor));
    } else {
      const hint = cursor.at("=")
        ? 'A block has no "=", and the name of an argument is one word.'
        : 'An argument needs "=" before its value, and a block needs "{" on the line of its header.';
      const word = cursor.expect("identifier", "Invalid block definition", 'a label or "{"', hint);
      labels.push({ text: cursor.textOf(word), range: cursor.rangeOf(word) });
    }
  }
  return labels;
}

function parseOneLineItem(cursor: Cursor): Items {
  const items: Items = { attributes: new Map(), blocks: [] };
  const name = cursor.expect("identifier", ITEM_REQUIRED, "the name of an argument");
  if (!cursor.at("=")) cursor.unexpected(ONE_LINE_BLOCK, '"=" after the name', ONE_LINE_HINT);
  parseAttribute(cursor, name, items);
  return items;
}
