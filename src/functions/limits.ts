import { LimitError, MAX_STRING_LENGTH } from "../values/limits.ts";
import { reserveMemory } from "../values/memory.ts";

/** The most elements that `range` may give, which is Terraform's own limit. */
export const MAX_RANGE_LENGTH = 1024;

export const MAX_COMBINATIONS = 1_000_000;

/** The largest width or precision that `format` takes. */
export const MAX_FORMAT_WIDTH = 1_000_000;

/** How many values `concat`, `flatten`, `split`, a pattern and the encoders give or read in one call. */
export const MAX_ITEMS = 10_000_000;

const GROWING_ITEM_BYTES = 20;

export function textTooLong(): LimitError {
  return new LimitError(`A string may hold at most ${MAX_STRING_LENGTH} characters.`);
}

export function checkTextLength(length: number): void {
  if (length > MAX_STRING_LENGTH) throw textTooLong();
}

/** For text of this length that is about to be made. */
export function reserveText(length: number): void {
  checkTextLength(length);
  reserveMemory(length);
}

export function checkItemCount(count: number): void {
  if (count > MAX_ITEMS) throw new LimitError(`One call may handle at most ${MAX_ITEMS} values.`);
}

/** For an array that is about to grow by more items. */
export function reserveItems(items: readonly unknown[], more: readonly unknown[]): void {
  checkItemCount(items.length + more.length);
  reserveMemory(GROWING_ITEM_BYTES * more.length);
}

/** `join` within the limits. */
export function joined(texts: readonly string[], separator: string): string {
  let length = separator.length * (texts.length - 1);
  for (const text of texts) length += text.length;
  reserveText(length);
  return texts.join(separator);
}
