import { gunzipSync } from "node:zlib";
import { stringValue, unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { MAX_STRING_LENGTH } from "../values/limits.ts";
import { isNeverNull, refine } from "../values/refinement.ts";
import { BOOL, DYNAMIC, NUMBER, STRING, type Type } from "../values/type.ts";
import { isMappingType, isSequenceType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { decodeBase64, decodedText } from "./codecs/base64.ts";
import { decodeText, encodeText } from "./codecs/charsets/transcode.ts";
import { decodeCsv } from "./codecs/csv.ts";
import { gzip } from "./codecs/gzip/gzip.ts";
import { decodeJson } from "./codecs/json-decode.ts";
import { encodeJson } from "./codecs/json-encode.ts";
import { decodeYaml } from "./codecs/yaml/decode.ts";
import { encodeYaml } from "./codecs/yaml/encode.ts";
import { anyParameter, define, type Functions, stringParameter, textFunction, UNKNOWN_OR_NULL } from "./define.ts";
import { FunctionError } from "./function.ts";
import { textTooLong } from "./limits.ts";

export const encodingFunctions: Functions = {
  base64decode: textFunction("Decodes Base64 to UTF-8 text.", ["str"], (text) => decodedText(decodeBase64(text))),

  base64encode: textFunction("Encodes text as Base64.", ["str"], (text) => Buffer.from(text).toString("base64")),

  base64gunzip: textFunction("Decodes Base64 and then decompresses it with gzip.", ["str"], (text) =>
    decodedText(gunzip(decodeBase64(text))),
  ),

  base64gzip: textFunction("Compresses text with gzip and then encodes it as Base64.", ["str"], (text) =>
    gzip(Buffer.from(text)).toString("base64"),
  ),

  csvdecode: define({
    description: "Reads CSV as a list of objects, whose attributes are named by the first line.",
    parameters: [stringParameter("str")],
    returns: DYNAMIC,
    body: ([text]) => decodeCsv(text.value),
  }),

  jsondecode: define({
    description: "Reads JSON, keeping every digit of its numbers.",
    parameters: [stringParameter("str")],
    returns: DYNAMIC,
    neverNull: false,
    resultType: ([text]) => jsonTypeStarting(text.kind === "unknown" ? (text.refinement?.prefix ?? "") : ""),
    body: ([text]) => decodeJson(text.value),
  }),

  jsonencode: define({
    description: "Writes a value as JSON, without spaces and with keys in order.",
    parameters: [anyParameter("val", UNKNOWN_OR_NULL)],
    returns: STRING,
    body: ([value]) =>
      isWhollyKnown(value)
        ? stringValue(encodeJson(value))
        : refine(unknownValue(STRING), { prefix: jsonStart(value) }),
  }),

  textdecodebase64: textFunction(
    "Decodes Base64 to text in the named character encoding.",
    ["source", "encoding"],
    (source, encoding) => decodeText(decodeBase64(source), encoding),
  ),

  textencodebase64: textFunction(
    "Encodes text in the named character encoding, and then as Base64.",
    ["string", "encoding"],
    (text, encoding) => encodeText(text, encoding).toString("base64"),
  ),

  urldecode: textFunction("Undoes `urlencode`.", ["str"], (text) => {
    try {
      return decodeURIComponent(text.replaceAll("+", " "));
    } catch {
      throw new FunctionError("Each % must start two hexadecimal digits, and those must spell UTF-8 text.", 0);
    }
  }),

  urlencode: textFunction("Escapes text for a URL's query. A space becomes `+`.", ["str"], (text) =>
    encodeURIComponent(text).replace(/[!'()*]|%20/g, (part) =>
      part === "%20" ? "+" : `%${part.charCodeAt(0).toString(16).toUpperCase()}`,
    ),
  ),

  yamldecode: define({
    description: "Reads one YAML document. As in YAML 1.1, `yes`, `no`, `on` and `off` are bools.",
    parameters: [stringParameter("src")],
    returns: DYNAMIC,
    neverNull: false,
    body: ([text]) => decodeYaml(text.value),
  }),

  yamlencode: define({
    description: "Writes a value as YAML, with every string quoted and keys in order.",
    parameters: [anyParameter("value", UNKNOWN_OR_NULL)],
    returns: STRING,
    neverNull: false,
    body: ([value]) => (isWhollyKnown(value) ? stringValue(encodeYaml(value)) : unknownValue(STRING)),
  }),
};

function gunzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_STRING_LENGTH });
  } catch (error) {
    throw error instanceof RangeError ? textTooLong() : new FunctionError("The data is not a whole gzip stream.", 0);
  }
}

function jsonStart(value: Value): string {
  if (!isNeverNull(value)) return "";
  if (isMappingType(value.type)) return "{";
  if (isSequenceType(value.type)) return "[";
  return value.type.kind === "string" ? '"' : "";
}

function jsonTypeStarting(prefix: string): Type {
  const first = prefix.trimStart().charAt(0);
  if ("{[n".includes(first)) return DYNAMIC;
  if ("tf".includes(first)) return BOOL;
  if (first === '"') return STRING;
  if (/[-.\d]/.test(first)) return NUMBER;
  throw new FunctionError("This is not valid JSON: no value starts as it does.", 0);
}
