import { FunctionError } from "../function.ts";

/** Says where a document, the first argument, goes wrong. It quotes none of it, since documents often hold secrets. */
export function invalidDocument(format: string, text: string, offset: number, problem: string): FunctionError {
  const lines = text.slice(0, offset).split("\n");
  const place = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
  const advice = encodingAdvice(text, offset) ?? adviceOnForm(format, text, offset);
  return new FunctionError(`This is not valid ${format}: at ${place}, ${problem}.${advice ? ` ${advice}` : ""}`, 0);
}

function encodingAdvice(text: string, offset: number): string | undefined {
  if (text.startsWith("\ufeff") && offset <= 1) {
    return 'The text starts with a byte-order mark. Save the file without one, or use trimprefix(text, "\\ufeff").';
  }
  if (!text.slice(0, 2).includes("\0")) return undefined;
  const order = text.startsWith("\0") ? "BE" : "LE";
  return `It looks like UTF-16. Save the file as UTF-8, or use textdecodebase64(filebase64(path), "UTF-16${order}").`;
}

/** The likely cause, among those that editors, spreadsheets and web pages bring about. */
function adviceOnForm(format: string, text: string, offset: number): string | undefined {
  const [before, rest] = [text.slice(0, offset), text.slice(offset)];
  if (text.startsWith("```")) return "The text starts with a Markdown code fence. Remove that line and the last.";
  if (format === "CSV") return csvAdvice(text, rest);
  if (/^[“”„‘’]/.test(rest))
    return 'That is a curly ("smart") quote. Replace it and its partner with straight ones (").';
  const toEndOfLine = before + rest.split("\n", 1)[0];
  // YAML notices only later that what follows a colon or a dash is no space.
  if (rest.startsWith("\u00a0") || (format === "YAML" && /^ *-?\u00a0|:\u00a0/m.test(toEndOfLine))) {
    return "The text has a no-break space (U+00A0) where a space belongs. Replace it with an ordinary space.";
  }
  if (format !== "JSON") return undefined;
  if (text.trim() === "") return "The text is empty.";
  if (/^(\/[/*]|#)/.test(rest)) return "JSON has no comments. Remove it.";
  return /^[\]}]/.test(rest) && before.trimEnd().endsWith(",") ? "Remove the comma before it." : undefined;
}

function csvAdvice(text: string, rest: string): string | undefined {
  const [header = ""] = text.trimStart().split("\n", 1);
  if (/^sep=/i.test(header)) return 'Remove the "sep=" line, and save the file with commas between fields.';
  if (!header.includes(",") && /[;\t]/.test(header)) {
    return `The header is divided by ${header.includes(";") ? "semicolons" : "tabs"}. Save the file with commas between fields.`;
  }
  if (/^[ \t]+(\n|$)/.test(rest)) return "That line holds only spaces. Remove it.";
  return header.includes(",") || !rest.includes(",")
    ? undefined
    : "The first line must be the column names. Remove any title above them.";
}
