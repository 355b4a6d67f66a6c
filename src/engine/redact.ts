import { quoteJson } from "../functions/codecs/json-encode.ts";
import { membersOf } from "../values/inspect.ts";
import { hasMarks } from "../values/marking.ts";
import { numberText } from "../values/number-text.ts";
import { goQuote } from "../values/text.ts";
import type { Value } from "../values/value.ts";
import { EngineError, type Failure, type Properties } from "./monitor.ts";
import { refusal } from "./rpc.ts";

/**
 * For `.catch` on a call that reaches a provider: turns the failure into an `EngineError`, without the secrets in
 * `sent`, which the provider may quote.
 */
export function refuseRedacted(sent: Properties): (cause: unknown) => never {
  return (cause) => {
    const refused = refusal(cause);
    throw refused instanceof EngineError
      ? new EngineError(withoutSecrets(refused.message, sent), refused.aborted)
      : refused;
  };
}

export function redactedFailures(failures: readonly Failure[], sent: Properties): Failure[] {
  return failures.map(({ property, reason }) => ({ property, reason: withoutSecrets(reason, sent) }));
}

function withoutSecrets(message: string, sent: Properties): string {
  return withoutTexts(message, secretTexts(sent.values()));
}

/** The message with a mask for each of the texts, also where it is quoted or part of a URL. */
export function withoutTexts(message: string, texts: readonly string[]): string {
  const forms = texts.flatMap((text) => [
    text,
    goQuote(text).slice(1, -1),
    quoteJson(text).slice(1, -1),
    urlForm(text),
  ]);
  const longestFirst = [...new Set(forms)]
    .filter((form) => form !== "" && message.includes(form))
    .sort((a, b) => b.length - a.length);
  // Splitting first keeps a short secret from matching inside the mask of another.
  return longestFirst.reduce((parts, form) => parts.flatMap((part) => part.split(form)), [message]).join("[secret]");
}

/** Every string and number in the values that is sensitive or ephemeral, or part of something that is. */
export function secretTexts(values: Iterable<Value>): string[] {
  const texts: string[] = [];
  const parts = Array.from(values, (value): [Value, boolean] => [value, false]);
  for (const [value, isInsideSecret] of parts) {
    const isSecret = isInsideSecret || value.marks?.sensitive === true || value.marks?.ephemeral === true;
    if (isSecret && value.kind === "string") texts.push(value.value);
    if (isSecret && value.kind === "number") texts.push(numberText(value.value));
    if (isSecret || hasMarks(value)) for (const member of membersOf(value)) parts.push([member, isSecret]);
  }
  return texts;
}

function urlForm(text: string): string {
  return new URLSearchParams({ "": text }).toString().slice(1);
}
