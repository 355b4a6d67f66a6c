import { decodeJson } from "../../functions/codecs/json-decode.ts";
import { encodeJson } from "../../functions/codecs/json-encode.ts";
import { FunctionError } from "../../functions/function.ts";
import { tryConvert } from "../../values/convert.ts";
import { isMapping } from "../../values/inspect.ts";
import { toSafeInteger } from "../../values/number.ts";
import { typeFromJson } from "../../values/type-json.ts";
import type { Value } from "../../values/value.ts";

/** The root outputs of a Terraform state file, with their types. Undefined when the text is not one. */
export function outputsInState(text: string): Map<string, Value> | undefined {
  const state = decoded(text);
  const version = member(state, "version");
  if (version?.kind !== "number" || toSafeInteger(version.value) !== 4) return undefined;
  const stored = member(state, "outputs");
  const outputs = new Map<string, Value>();
  for (const [name, output] of stored && isMapping(stored) ? stored.entries : []) {
    const value = typedValue(output);
    if (!value) return undefined;
    outputs.set(name, value);
  }
  return outputs;
}

function decoded(text: string): Value | undefined {
  try {
    return decodeJson(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    if (cause instanceof FunctionError) return undefined;
    throw cause;
  }
}

function typedValue(output: Value): Value | undefined {
  const value = member(output, "value");
  const written = member(output, "type");
  const type = written && typeFromJson(JSON.parse(encodeJson(written)));
  return value && type && tryConvert(value, type);
}

function member(value: Value | undefined, name: string): Value | undefined {
  return value && isMapping(value) ? value.entries.get(name) : undefined;
}
