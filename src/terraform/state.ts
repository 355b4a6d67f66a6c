import { decodeJson } from "../functions/codecs/json-decode.ts";
import { encodeJson } from "../functions/codecs/json-encode.ts";
import { FunctionError } from "../functions/function.ts";
import { tryConvert } from "../values/convert.ts";
import { isMapping } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { toSafeInteger } from "../values/number.ts";
import { memberAt } from "../values/paths.ts";
import { typeFromJson } from "../values/type-json.ts";
import type { Value } from "../values/value.ts";

/** The root outputs of a Terraform state file, with their types and sensitivity. Undefined when the text is not one. */
export function outputsInState(text: string): Map<string, Value> | undefined {
  const state = decodeState(text);
  if (!state) return undefined;
  const stored = memberAt(state, "outputs");
  const outputs = new Map<string, Value>();
  for (const [name, output] of stored && isMapping(stored) ? stored.entries : []) {
    const value = typedValue(output);
    if (!value) return undefined;
    const sensitive = memberAt(output, "sensitive");
    outputs.set(name, sensitive?.kind === "bool" && sensitive.value ? withMarks(value, SENSITIVE) : value);
  }
  return outputs;
}

/** A Terraform state file as a value. Undefined when the text is not state of format version 4. */
export function decodeState(text: string): Value | undefined {
  const state = decodedJson(text);
  const version = memberAt(state, "version");
  return version?.kind === "number" && toSafeInteger(version.value) === 4 ? state : undefined;
}

/** Undefined when the text is not JSON. Numbers keep all their digits. */
export function decodedJson(text: string): Value | undefined {
  try {
    return decodeJson(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    if (cause instanceof FunctionError) return undefined;
    throw cause;
  }
}

/** Reads `{ "value": …, "type": … }`. */
export function typedValue(output: Value): Value | undefined {
  const value = memberAt(output, "value");
  const written = memberAt(output, "type");
  const type = written && typeFromJson(JSON.parse(encodeJson(written)));
  return value && type && tryConvert(value, type);
}
