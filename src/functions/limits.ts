import { LimitError, MAX_STRING_LENGTH } from "../values/limits.ts";

/** The most elements that `range` may give, which is Terraform's own limit. */
export const MAX_RANGE_LENGTH = 1024;

export const MAX_COMBINATIONS = 1_000_000;

/** The largest width or precision that `format` takes. */
export const MAX_FORMAT_WIDTH = 1_000_000;

/** How many values `concat`, `flatten`, `split` and the encoders give or read in one call. */
const MAX_ITEMS = 10_000_000;

export function textTooLong(): LimitError {
  return new LimitError(`A string may hold at most ${MAX_STRING_LENGTH} characters.`);
}

export function checkTextLength(length: number): void {
  if (length > MAX_STRING_LENGTH) throw textTooLong();
}

export function checkItemCount(count: number): void {
  if (count > MAX_ITEMS) throw new LimitError(`One call may handle at most ${MAX_ITEMS} values.`);
}
