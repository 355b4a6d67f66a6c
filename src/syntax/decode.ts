import { isUtf8 } from "node:buffer";
import { type Diagnostic, error } from "./diagnostic.ts";
import { isJsonFile } from "./parse.ts";
import { scan } from "./scanner.ts";
import type { SourceFile } from "./source.ts";
import { BYTE_ORDER_MARK, inputOf } from "./token.ts";

/** The summary of the errors about text that is not UTF-8. */
export const INVALID_ENCODING = "Invalid character encoding";

export interface DecodedSource {
  /** Absent when there is an error. */
  readonly file?: SourceFile;
  readonly diagnostics: readonly Diagnostic[];
}

/** A byte that is not UTF-8 becomes this code unit plus its value: a lone surrogate, which no real text holds. */
const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTE = /[\udc80-\udcff]/gu;
const NON_ASCII_SEQUENCE = /[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf7][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Decodes a program or tfvars file. It must be UTF-8 outside its comments; a byte-order mark is dropped. */
export function decodeSource(bytes: Uint8Array, name: string, path?: string): DecodedSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wideEncoding = wideEncodingOf(buffer);
  if (wideEncoding) return { diagnostics: [wrongEncoding({ name, path, text: "" }, wideEncoding)] };
  const isClean = isUtf8(buffer);
  const text = isClean ? buffer.toString("utf8") : decodeWithStrayBytes(buffer);
  const file = { name, path, text: text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text };
  const problem = (isClean ? undefined : strayByteIn(file)) ?? oldLineEndingsIn(file);
  return problem ? { diagnostics: [problem] } : { file, diagnostics: [] };
}

/** The bytes of decoded text, with any that were not UTF-8 put back. */
export function encodeSource(text: string): Buffer {
  const chunks: Buffer[] = [];
  let from = 0;
  for (const { index } of text.matchAll(STRAY_BYTE)) {
    chunks.push(Buffer.from(text.slice(from, index)), Buffer.of(text.charCodeAt(index) - STRAY_BYTE_BASE));
    from = index + 1;
  }
  chunks.push(Buffer.from(text.slice(from)));
  return Buffer.concat(chunks);
}

/** Known by its byte-order mark or, without one, by a zero beside each of the first two characters. */
function wideEncodingOf(buffer: Buffer): string | undefined {
  const start = buffer.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff)/.test(start)) return "UTF-32";
  return /^(fffe|feff|(?!00)..00(?!00)..00|00(?!00)..00(?!00)..)/.test(start) ? "UTF-16" : undefined;
}

function wrongEncoding(file: SourceFile, encoding: string): Diagnostic {
  return error(
    INVALID_ENCODING,
    `This file is saved as ${encoding}, but it must be UTF-8. Windows PowerShell writes UTF-16 with > and Out-File.`,
    { file, start: 0, end: 0 },
    "Save it again as UTF-8. In PowerShell, write it with Set-Content -Encoding utf8.",
  );
}

function decodeWithStrayBytes(buffer: Buffer): string {
  return buffer.toString("latin1").replace(NON_ASCII_SEQUENCE, (sequence) => {
    const bytes = Buffer.from(sequence, "latin1");
    if (isUtf8(bytes)) return bytes.toString("utf8");
    return Array.from(bytes, (byte) => String.fromCharCode(STRAY_BYTE_BASE + byte)).join("");
  });
}

function strayByteIn(file: SourceFile): Diagnostic | undefined {
  const comments = isJsonFile(file.name) ? [] : scan(inputOf(file), "file").comments;
  let next = 0;
  for (const { index } of file.text.matchAll(STRAY_BYTE)) {
    while ((comments[next]?.end ?? Infinity) <= index) next++;
    if ((comments[next]?.start ?? Infinity) <= index) continue;
    return error(
      INVALID_ENCODING,
      "This character is not valid UTF-8. The file was probably saved as Latin-1 or Windows-1252.",
      { file, start: index, end: index + 1 },
      "Save the file again as UTF-8.",
    );
  }
  return undefined;
}

/** Left to the parser, such a file would be one long comment if its first line is one. */
function oldLineEndingsIn(file: SourceFile): Diagnostic | undefined {
  const content = file.text.trimEnd();
  const start = content.indexOf("\r");
  if (start === -1 || content.includes("\n") || isJsonFile(file.name)) return undefined;
  const detail = "The lines of this file end in a carriage return (CR) alone.";
  const hint = "Save the file again with LF or CRLF line endings.";
  return error("Invalid line endings", detail, { file, start, end: start + 1 }, hint);
}
