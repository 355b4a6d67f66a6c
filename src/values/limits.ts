/** How deeply collections may nest. Every walk over a value or a type relies on it to stay within the stack. */
export const MAX_VALUE_DEPTH = 500;

/** How many values one expression's result may hold, counting a shared part each time it appears. */
export const MAX_VALUE_SIZE = 100_000_000;

/** In UTF-16 code units. */
export const MAX_STRING_LENGTH = 2 ** 28;

/** How many bytes one expression may hold, unless Node is given more than eight times as many. */
export const MAX_EXPRESSION_MEMORY = 2 ** 29;

/** A number other than zero lies between 10 to the minus this and 10 to the plus this. */
export const MAX_DECIMAL_EXPONENT = 100_000;

/** A value would pass a stated limit. The message is a sentence, and quotes no value. */
export class LimitError extends Error {}
