import { FunctionError } from "../function.ts";

/** Says where a document, the first argument, goes wrong. It quotes none of it, since documents often hold secrets. */
export function invalidDocument(format: string, text: string, offset: number, problem: string): FunctionError {
  const lines = text.slice(0, offset).split("\n");
  const place = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
  return new FunctionError(`This is not valid ${format}: at ${place}, ${problem}.${encodingAdvice(text, offset)}`, 0);
}

function encodingAdvice(text: string, offset: number): string {
  if (text.startsWith("\ufeff") && offset <= 1) {
    return ' The text starts with a byte-order mark. Save the file without one, or use trimprefix(text, "\\ufeff").';
  }
  if (!text.slice(0, 2).includes("\0")) return "";
  const order = text.startsWith("\0") ? "BE" : "LE";
  return ` It looks like UTF-16. Save the file as UTF-8, or use textdecodebase64(filebase64(path), "UTF-16${order}").`;
}
