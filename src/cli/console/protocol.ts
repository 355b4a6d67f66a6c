import { encodeJson } from "../../functions/codecs/json-encode.ts";
import { FunctionError } from "../../functions/function.ts";
import { renderDiagnostics } from "../../syntax/render.ts";
import { isWhollyKnown } from "../../values/inspect.ts";
import { LimitError } from "../../values/limits.ts";
import { isEphemeral, isSensitive } from "../../values/marking.ts";
import { withinMemoryLimit } from "../../values/memory.ts";
import type { Value } from "../../values/value.ts";
import type { ConsoleSession } from "./session.ts";

/**
 * One answer of `console --json`.
 * `json` is what `jsonencode` gives, and is absent when a part is unknown, hidden, or has no form in JSON.
 */
export type Reply = { readonly shown: string; readonly json?: string } | { readonly error: string };

/** Answers one line of `console --json`, which holds an expression as a JSON string. */
export function reply(session: ConsoleSession, line: string): Reply {
  const text = readRequest(line);
  if (text === undefined) return { error: 'Each line must be an expression as a JSON string, such as "1 + 2".' };
  const { value, shown, diagnostics } = session.answer(text);
  if (value === undefined || shown === undefined) return { error: renderDiagnostics(diagnostics) };
  return { shown, json: jsonOf(value) };
}

function readRequest(line: string): string | undefined {
  try {
    const request: unknown = JSON.parse(line);
    return typeof request === "string" ? request : undefined;
  } catch {
    return undefined;
  }
}

function jsonOf(value: Value): string | undefined {
  if (!isWhollyKnown(value) || isSensitive(value) || isEphemeral(value)) return undefined;
  try {
    return withinMemoryLimit(() => encodeJson(value));
  } catch (cause) {
    if (cause instanceof FunctionError || cause instanceof LimitError) return undefined;
    throw cause;
  }
}
