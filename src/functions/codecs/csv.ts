import { listValue, objectValue, stringValue } from "../../values/build.ts";
import { spendOnText } from "../../values/memory.ts";
import { objectType, STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { FunctionError, QuotingError } from "../function.ts";
import { invalidDocument } from "./syntax-error.ts";

const BARE_FIELD = /[^",\n]*/y;

/** RFC 4180 with a header line. Blank lines are skipped. A byte-order mark stays in the first name, as in Terraform. */
export function decodeCsv(source: string): Value {
  const [header, ...rows] = readRecords(source.replace(/\r(?=\n|$)/g, ""));
  if (header === undefined) throw new FunctionError("The text is empty, but CSV needs a line of column names.", 0);
  const columns = new Map<string, typeof STRING>();
  for (const name of header) {
    if (name === "" && columns.has(name)) {
      throw new FunctionError("Two columns have no name. Remove empty columns, and any title above the names.", 0);
    }
    if (columns.has(name)) throw new QuotingError(name, (quoted) => `Two columns are named ${quoted}.`, 0);
    columns.set(name, STRING);
  }
  const objects = rows.map((row) => objectValue(header.map((name, at) => [name, stringValue(row[at] as string)])));
  return listValue(objectType(columns), objects);
}

function readRecords(text: string): string[][] {
  const records: string[][] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "\n") continue;
    const start = at--;
    const record: string[] = [];
    do {
      const field = text[at + 1] === '"' ? quotedField(text, at + 1) : bareField(text, at + 1);
      record.push(spendOnText(field.text));
      at = field.end;
    } while (text[at] === ",");
    if (at < text.length && text[at] !== "\n") {
      throw invalidDocument("CSV", text, at, 'a field with a quote in it must be wholly in quotes, with "" for each');
    }
    const width = records[0]?.length ?? record.length;
    if (record.length !== width) {
      throw invalidDocument("CSV", text, start, `the row has ${record.length} fields where the header has ${width}`);
    }
    records.push(record);
  }
  return records;
}

interface Field {
  readonly text: string;
  readonly end: number;
}

function bareField(text: string, start: number): Field {
  BARE_FIELD.lastIndex = start;
  BARE_FIELD.test(text);
  return { text: text.slice(start, BARE_FIELD.lastIndex), end: BARE_FIELD.lastIndex };
}

function quotedField(text: string, start: number): Field {
  let close = text.indexOf('"', start + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  if (close < 0) throw invalidDocument("CSV", text, start, "the quote is never closed");
  return { text: text.slice(start + 1, close).replaceAll('""', '"'), end: close + 1 };
}
