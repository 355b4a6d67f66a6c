import type { Cursor } from "./cursor.ts";
import { error } from "./diagnostic.ts";
import { parseExpression } from "./expression-parser.ts";
import type { Expression, ForExpression, ObjectItem } from "./tree.ts";

export interface ForClause {
  readonly keyName?: string;
  readonly valueName: string;
  readonly collection: Expression;
}

const INVALID_FOR = 'Invalid "for" expression';

/** Tuple = "[" (Expression ("," Expression)* ","?)? "]" */
export function parseBrackets(cursor: Cursor): Expression {
  if (startsFor(cursor)) return parseFor(cursor);
  const open = cursor.open(true);
  const items: Expression[] = [];
  while (!cursor.at("]")) {
    items.push(parseExpression(cursor));
    if (!cursor.accept(",")) break;
  }
  cursor.requireMore();
  cursor.close("Missing item separator", 'a comma or "]"');
  return { kind: "tuple", items, range: cursor.rangeFrom(open) };
}

/** Object = "{" (Item (("," | newline) Item)* ","?)? "}" */
export function parseBraces(cursor: Cursor): Expression {
  if (startsFor(cursor)) return parseFor(cursor);
  const open = cursor.open(false);
  const items: ObjectItem[] = [];
  while (!cursor.at("}") && !cursor.at("end")) {
    if (cursor.accept("newline")) continue;
    const checkpoint = cursor.checkpoint();
    try {
      items.push(parseObjectItem(cursor));
    } catch (thrown) {
      cursor.recover(thrown, checkpoint);
    }
  }
  cursor.close("Unclosed object", '"}"');
  return { kind: "object", items, range: cursor.rangeFrom(open) };
}

/** Item = Expression ("=" | ":") Expression */
function parseObjectItem(cursor: Cursor): ObjectItem {
  const key = parseExpression(cursor);
  cursor.requireMore();
  if (!cursor.accept("=") && !cursor.accept(":")) {
    cursor.unexpected("Missing key/value separator", '"=" and a value after the key', separatorHint(cursor));
  }
  const value = parseExpression(cursor);
  cursor.requireMore();
  if (!cursor.at("}") && !cursor.accept(",") && !cursor.accept("newline")) {
    cursor.unexpected("Missing item separator", 'a comma, a new line or "}"');
  }
  return { key, value };
}

function separatorHint(cursor: Cursor): string | undefined {
  if (cursor.at("identifier")) return "A key that is not a plain name must be in quotes.";
  if (!cursor.at("{") && !cursor.at("openQuote")) return undefined;
  return 'An object cannot hold blocks. Add the "=", or the "}" that should have closed the object.';
}

function startsFor(cursor: Cursor): boolean {
  const first = cursor.afterNext(true);
  return first.type === "identifier" && cursor.textOf(first) === "for";
}

/**
 * For = "[" "for" ForClause ":" Expression If? "]" | "{" "for" ForClause ":" Expression "=>" Expression "..."? If? "}"
 */
function parseFor(cursor: Cursor): ForExpression {
  const open = cursor.open(true);
  const buildsObject = open.type === "{";
  cursor.next();
  const clause = parseForClause(cursor);
  cursor.expect(":", INVALID_FOR, '":" after the collection');
  const first = parseExpression(cursor);
  if (buildsObject !== cursor.at("=>")) failAtWrongBrackets(cursor, first, buildsObject);
  const key = cursor.accept("=>") ? first : undefined;
  const value = key ? parseExpression(cursor) : first;
  const groups = buildsObject && cursor.accept("...");
  const condition = cursor.acceptKeyword("if") ? parseExpression(cursor) : undefined;
  cursor.close(INVALID_FOR, `${condition ? "" : '"if" or '}"${buildsObject ? "}" : "]"}"`);
  return { kind: "for", ...clause, key, value, groups, condition, range: cursor.rangeFrom(open) };
}

function failAtWrongBrackets(cursor: Cursor, first: Expression, buildsObject: boolean): never {
  const [detail, hint] = buildsObject
    ? ["In braces it builds an object, so each value needs a key.", "Write key => value, or use [ ] to build a list."]
    : ["In square brackets it builds a list, which has no keys.", "Use { } to build an object."];
  cursor.fail(error(INVALID_FOR, detail, first.range, hint));
}

/** ForClause = name ("," name)? "in" Expression */
export function parseForClause(cursor: Cursor): ForClause {
  const hint = cursor.at("=") || cursor.at(":") ? 'To use "for" as the first key, put it in quotes.' : undefined;
  const first = cursor.textOf(cursor.expect("identifier", INVALID_FOR, 'a name after "for"', hint));
  const second = cursor.accept(",") ? cursor.expect("identifier", INVALID_FOR, "a name after the comma") : undefined;
  if (!cursor.acceptKeyword("in")) cursor.unexpected(INVALID_FOR, '"in" and a collection');
  const collection = parseExpression(cursor);
  return second ? { keyName: first, valueName: cursor.textOf(second), collection } : { valueName: first, collection };
}
