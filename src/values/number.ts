import {
  type BinaryFraction,
  bitLength,
  exactProduct,
  exactSum,
  fractionOfDouble,
  nearestDouble,
  quotient,
  rounded,
  truncated,
} from "./binary-fraction.ts";
import { LimitError, MAX_DECIMAL_EXPONENT } from "./limits.ts";

/**
 * A binary floating-point number that carries its precision, as in Terraform. What is written in source has 512 bits,
 * a count has 64 and what went through a double has 53. A result has the larger precision of its operands, which shows:
 * `length(a) / length(b)` prints 20 digits where `1 / 3` prints 155.
 *
 * A plain `number` is a safe integer (or -0) of 512 bits, or an infinity. Read any `Num` with the functions below, and
 * with those of `number-text.ts`.
 */
export type Num = number | NarrowInteger | BigFloat;

/** A safe integer (or -0) of another precision than 512 bits. */
interface NarrowInteger {
  readonly integer: number;
  readonly precision: number;
}

/** Finite and not a safe integer. The mantissa is odd. */
interface BigFloat extends BinaryFraction {
  readonly integer: undefined;
  readonly precision: number;
}

export const FULL_PRECISION = 512;
const INTEGER_PRECISION = 64;
const DOUBLE_PRECISION = 53;
const MAX_BINARY_EXPONENT = Math.ceil(MAX_DECIMAL_EXPONENT * Math.log2(10)) + 1;

/** An operation has no answer, as `0 / 0` has none. The message is a sentence, and quotes no operand. */
export class ArithmeticError extends Error {}

export function precisionOf(number: Num): number {
  return typeof number === "number" ? FULL_PRECISION : number.precision;
}

/** The number itself when it is a safe integer or infinite, and otherwise NaN, which fails every fast path's test. */
function plain(number: Num): number {
  return typeof number === "number" ? number : (number.integer ?? Number.NaN);
}

function fromPlain(integer: number, precision: number): Num {
  return precision === FULL_PRECISION || !Number.isFinite(integer) ? integer : { integer, precision };
}

/** The exact value of a number, which must be finite. */
export function fractionOf(number: Num): BinaryFraction {
  if (typeof number === "number") return { mantissa: BigInt(number), exponent: 0 };
  return number.integer === undefined ? number : { mantissa: BigInt(number.integer), exponent: 0 };
}

/** Rounds to `precision` bits. Throws a `LimitError` for a magnitude out of range. */
export function fromFraction(fraction: BinaryFraction, precision: number): Num {
  const { mantissa, exponent } = rounded(fraction, precision);
  const integerBits = bitLength(mantissa) + exponent;
  if (exponent >= 0 && integerBits <= DOUBLE_PRECISION) return fromPlain(Number(mantissa) * 2 ** exponent, precision);
  if (Math.abs(integerBits) > MAX_BINARY_EXPONENT) throw outOfRange();
  return { integer: undefined, precision, mantissa, exponent };
}

export function outOfRange(): LimitError {
  return new LimitError(`A number's size must be between 1e-${MAX_DECIMAL_EXPONENT} and 1e${MAX_DECIMAL_EXPONENT}.`);
}

/** A length, an index or another safe integer that Terraform holds in 64 bits. */
export function fromCount(count: number): Num {
  return { integer: count, precision: INTEGER_PRECISION };
}

/** Exact unless a precision is given: as `parseint` gives it, with at least 64 bits. */
export function fromBigInt(integer: bigint, precision = Math.max(INTEGER_PRECISION, bitLength(integer))): Num {
  return fromFraction({ mantissa: integer, exponent: 0 }, precision);
}

/** The double's exact value in 53 bits, as `pow` and `log` give it. Compare `fromDecimalDouble`. */
export function fromDouble(double: number): Num {
  if (Number.isNaN(double)) throw new ArithmeticError("The result is not a number.");
  if (Number.isSafeInteger(double) || !Number.isFinite(double)) return fromPlain(double, DOUBLE_PRECISION);
  return fromFraction(fractionOfDouble(double), DOUBLE_PRECISION);
}

/** The nearest double. */
export function toDouble(number: Num): number {
  return typeof number === "number" ? number : (number.integer ?? nearestDouble(number));
}

/** Undefined for a fraction, an infinity, or an integer too large for a double to hold safely. */
export function toSafeInteger(number: Num): number | undefined {
  const integer = plain(number);
  return Number.isFinite(integer) ? integer + 0 : undefined;
}

/** Undefined for a fraction or an infinity. */
export function toBigInt(number: Num): bigint | undefined {
  return isInteger(number) ? truncated(fractionOf(number)) : undefined;
}

export function isInfinite(number: Num): boolean {
  return typeof number === "number" && !Number.isFinite(number);
}

export function isInteger(number: Num): boolean {
  if (typeof number === "number") return Number.isFinite(number);
  return number.integer !== undefined || number.exponent >= 0;
}

/** -1, 0 or 1. */
export function sign(number: Num): number {
  if (typeof number === "number") return Math.sign(number) + 0;
  if (number.integer !== undefined) return Math.sign(number.integer) + 0;
  return number.mantissa < 0n ? -1 : 1;
}

/** Whether the number is negative or -0. */
export function hasMinusSign(number: Num): boolean {
  return sign(number) < 0 || Object.is(plain(number), -0);
}

/** Orders two numbers exactly, unlike the language's `==`, which is `numbersEqual`. */
export function compareNumbers(a: Num, b: Num): number {
  const left = plain(a);
  const right = plain(b);
  if (left < right) return -1;
  if (left > right) return 1;
  if (left === right) return 0;
  if (isInfinite(a)) return sign(a);
  if (isInfinite(b)) return -sign(b);
  const { mantissa } = exactSum(fractionOf(a), fractionOf(negate(b)));
  return Number(mantissa > 0n) - Number(mantissa < 0n);
}

export function negate(number: Num): Num {
  if (typeof number === "number") return -number;
  const { precision } = number;
  if (number.integer !== undefined) return { integer: -number.integer, precision };
  return { integer: undefined, precision, mantissa: -number.mantissa, exponent: number.exponent };
}

export function absolute(number: Num): Num {
  return hasMinusSign(number) ? negate(number) : number;
}

function widerPrecision(a: Num, b: Num): number {
  return Math.max(precisionOf(a), precisionOf(b));
}

/** Stands in for a number where only its sign and whether it is zero or infinite decide the result. */
function outline(number: Num): number {
  const value = plain(number);
  return Number.isNaN(value) ? sign(number) : value;
}

function defined(result: number, problem: string): number {
  if (Number.isNaN(result)) throw new ArithmeticError(problem);
  return result;
}

export function add(a: Num, b: Num): Num {
  return sumAt(widerPrecision(a, b), a, b);
}

export function subtract(a: Num, b: Num): Num {
  return add(a, negate(b));
}

function sumAt(precision: number, a: Num, b: Num): Num {
  const sum = plain(a) + plain(b);
  if (Number.isSafeInteger(sum)) return fromPlain(sum, precision);
  if (isInfinite(a) || isInfinite(b)) return defined(outline(a) + outline(b), "Opposite infinities have no sum.");
  return fromFraction(exactSum(fractionOf(a), fractionOf(b)), precision);
}

/** The product gains the bits it needs to be exact, up to 512. */
export function multiply(a: Num, b: Num): Num {
  const precision = widerPrecision(a, b);
  const product = productAt(FULL_PRECISION, a, b);
  if (typeof product === "number") return fromPlain(product, precision);
  const fraction = fractionOf(product);
  return fromFraction(fraction, Math.max(precision, bitLength(fraction.mantissa)));
}

function productAt(precision: number, a: Num, b: Num): Num {
  const product = plain(a) * plain(b);
  if (Number.isSafeInteger(product)) return fromPlain(product, precision);
  if (isZeroOrInfinite(a) || isZeroOrInfinite(b)) {
    return fromPlain(defined(outline(a) * outline(b), "Zero times infinity has no value."), precision);
  }
  return fromFraction(exactProduct(fractionOf(a), fractionOf(b)), precision);
}

function isZeroOrInfinite(number: Num): boolean {
  return plain(number) === 0 || isInfinite(number);
}

/** Anything but zero, divided by zero, is infinite. */
export function divide(a: Num, b: Num): Num {
  const precision = widerPrecision(a, b);
  if (isZeroOrInfinite(a) || isZeroOrInfinite(b)) {
    const problem = "Zero cannot be divided by zero, nor infinity by infinity.";
    return fromPlain(defined(outline(a) / outline(b), problem), precision);
  }
  if (plain(a) % plain(b) === 0) return fromPlain(plain(a) / plain(b), precision);
  return fromFraction(quotient(fractionOf(a), fractionOf(b), precision), precision);
}

/** The remainder has the sign and the precision of `a`. Modulo zero leaves `a` as it is. */
export function modulo(a: Num, b: Num): Num {
  if (sign(b) === 0) return a;
  if (isInfinite(a)) throw new ArithmeticError("Infinity has no remainder.");
  const precision = precisionOf(a);
  if (plain(a) > 0 && plain(b) > 0 && !isInfinite(b)) return fromPlain(plain(a) % plain(b), precision);
  const times = fromBigInt(truncated(fractionOf(divide(a, b))), precision);
  return sumAt(precision, a, negate(productAt(precision, b, times)));
}

/** Rounds down to an integer. An infinity stays as it is. */
export function floor(number: Num): Num {
  return toWhole(number, -1);
}

export function ceil(number: Num): Num {
  return toWhole(number, 1);
}

function toWhole(number: Num, direction: number): Num {
  if (sign(number) === 0) return absolute(number);
  if (isInteger(number) || isInfinite(number)) return number;
  const step = sign(number) === direction ? BigInt(direction) : 0n;
  return fromBigInt(truncated(fractionOf(number)) + step, precisionOf(number));
}
