import { isBinaryOperator } from "../operators.ts";
import { nestingOf, type Word } from "./word.ts";

type Types = ReadonlySet<Word["type"]>;

const NO_SPACE_BEFORE: Types = new Set(["newline", ".", ",", "...", "text", "closeQuote", "closeHeredoc"]);
const NO_SPACE_AFTER: Types = new Set([".", "!", "text", "openQuote", "openHeredoc"]);
/** After one of these, or a binary operator, a minus is written as a sign. */
const BEFORE_SIGN: Types = new Set(["(", "[", "{", "=", ":", ",", "?", "!"]);

/** Whether a space goes between two words of a line. `earlier` is the word before them. */
export function wantsSpace(earlier: Word | undefined, left: Word, right: Word): boolean {
  if (NO_SPACE_BEFORE.has(right.type) || NO_SPACE_AFTER.has(left.type)) return false;
  if (left.type === "::" && right.type === "identifier") return false;
  switch (left.type) {
    case ",":
      return true;
    case "-":
      return earlier !== undefined && !BEFORE_SIGN.has(earlier.type) && !isBinaryOperator(earlier.type);
    case "{":
      return right.type !== "}";
    case "identifier":
      if (right.type === "(" || right.type === "::") return false;
      if (left.text === "in" && earlier?.type === "identifier") return true;
      break;
    case "${":
    case "%{":
      return right.type === "{";
  }
  switch (right.type) {
    case "[":
      return left.type !== "identifier" && left.type !== "number" && nestingOf(left) === 0;
    case "}":
      return true;
    case "closeSequence":
      return left.type === "}";
    case "${":
    case "%{":
      return false;
    default:
      return nestingOf(left) <= 0 && nestingOf(right) >= 0;
  }
}
