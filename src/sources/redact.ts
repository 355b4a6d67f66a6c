import type { Range } from "../syntax/source.ts";

/** Over HTTP a user name alone may be a token. Elsewhere it is an account, such as `git`. */
const USER_INFO = /(?<=\bhttps?:\/\/)[^\s"/]+(?=@)|(?<=:\/\/[^\s"/:@]*:)[^\s"]+(?=@)/gi;
const QUERY_VALUE = /(?<=[?&](?!(?:ref|depth|archive|checksum)=)[\w.%-]+=)[^\s"&]+/g;

function mask(text: string, replacement: (secret: string) => string): string {
  return text.replace(USER_INFO, replacement).replace(QUERY_VALUE, replacement);
}

/** Hides whatever in the text's URLs may be a credential. */
export function redact(text: string): string {
  return mask(text, () => "***");
}

/** The same place in a copy of its file that an excerpt can safely quote. */
export function redactRange(range: Range): Range {
  const text = mask(range.file.text, (secret) => "*".repeat(secret.length));
  return text === range.file.text ? range : { ...range, file: { ...range.file, text } };
}
