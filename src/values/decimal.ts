import { type BinaryFraction, bitLength, magnitudeOf } from "./binary-fraction.ts";

/** The magnitude `0.digits × 10^point`. The digits neither start nor end with a zero, and zero has none. */
export interface Decimal {
  readonly digits: string;
  readonly point: number;
}

const ZERO: Decimal = { digits: "", point: 0 };

function decimal(digits: string, point: number): Decimal {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return end === 0 ? ZERO : { digits: digits.slice(0, end), point };
}

export function exactDecimal({ mantissa, exponent }: BinaryFraction): Decimal {
  const scale = exponent >= 0 ? 1n << BigInt(exponent) : 5n ** BigInt(-exponent);
  const digits = (magnitudeOf(mantissa) * scale).toString();
  return decimal(digits, digits.length + Math.min(0, exponent));
}

/** The fewest digits that are within half a unit in the last of `precision` bits. */
export function shortestDecimal(fraction: BinaryFraction, precision: number): Decimal {
  if (fraction.mantissa === 0n) return ZERO;
  const exact = exactDecimal(fraction);
  const spareBits = precision - bitLength(fraction.mantissa);
  const halfUnits = magnitudeOf(fraction.mantissa) << BigInt(spareBits + 1);
  const exponent = fraction.exponent - spareBits - 1;
  const low = exactDecimal({ mantissa: halfUnits - 1n, exponent }).digits;
  const high = exactDecimal({ mantissa: halfUnits + 1n, exponent }).digits;
  // A bound itself reads back as this number only if ties round to it.
  const boundsCount = (halfUnits & 2n) === 0n;
  for (let count = 1; count <= exact.digits.length; count++) {
    const digit = digitAt(exact.digits, count - 1);
    const roomAbove = digitAt(high, count - 1) - digit;
    const mayCut = digitAt(low, count - 1) !== digit || (boundsCount && count === low.length);
    const mayRaise = roomAbove !== 0 && (boundsCount || roomAbove > 1 || count < high.length);
    if (mayCut && mayRaise) return roundedDecimal(exact, count);
    if (mayCut) return cut(exact, count);
    if (mayRaise) return raised(exact, count);
  }
  return exact;
}

function digitAt(digits: string, index: number): number {
  return index >= 0 && index < digits.length ? digits.charCodeAt(index) - 48 : 0;
}

/** Rounds to `count` significant digits, ties going to even. */
export function roundedDecimal(exact: Decimal, count: number): Decimal {
  if (count < 0) return ZERO;
  if (count >= exact.digits.length) return exact;
  const next = digitAt(exact.digits, count);
  const isTie = next === 5 && count + 1 === exact.digits.length;
  const goesUp = isTie ? digitAt(exact.digits, count - 1) % 2 === 1 : next >= 5;
  return goesUp ? raised(exact, count) : cut(exact, count);
}

function cut({ digits, point }: Decimal, count: number): Decimal {
  return decimal(digits.slice(0, count), point);
}

function raised({ digits, point }: Decimal, count: number): Decimal {
  const next = (BigInt(digits.slice(0, count)) + 1n).toString();
  return decimal(next, point + next.length - count);
}

/** `123.450`, for a decimal that needs no more than `places`. */
export function fixedNotation({ digits, point }: Decimal, places: number): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, "0") : "0";
  if (places <= 0) return whole;
  const fraction = point >= 0 ? digits.slice(point) : "0".repeat(-point) + digits;
  return `${whole}.${fraction.padEnd(places, "0")}`;
}

/** `1.23450e+02`, for a decimal that needs no more than `places`. */
export function scientificNotation({ digits, point }: Decimal, places: number): string {
  const power = digits === "" ? 0 : point - 1;
  const suffix = `e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
  return fixedNotation({ digits, point: 1 }, places) + suffix;
}
