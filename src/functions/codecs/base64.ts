import { isUtf8 } from "node:buffer";
import { FunctionError } from "../function.ts";

/** Decodes the standard alphabet with its padding, ignoring line breaks. Undefined for any other text. */
export function tryDecodeBase64(text: string): Buffer | undefined {
  const symbols = text.replace(/[\r\n]/g, "");
  const isValid = symbols.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(symbols.replace(/==?$/, ""));
  return isValid ? Buffer.from(symbols, "base64") : undefined;
}

/** Decodes standard Base64. For other text, throws a `FunctionError` that blames the call's first argument. */
export function decodeBase64(text: string): Buffer {
  const bytes = tryDecodeBase64(text);
  if (bytes !== undefined) return bytes;
  throw new FunctionError("This is not Base64, which has only A-Z, a-z, 0-9, + and /, padded with = to fours.", 0);
}

export function decodedText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  throw new FunctionError("The result is not UTF-8 text, which is all that a string can hold. Keep it encoded.", 0);
}
