/** The exact number `mantissa × 2^exponent`. */
export interface BinaryFraction {
  readonly mantissa: bigint;
  readonly exponent: number;
}

export function magnitudeOf(integer: bigint): bigint {
  return integer < 0n ? -integer : integer;
}

export function bitLength(integer: bigint): number {
  if (integer === 0n) return 0;
  const hex = magnitudeOf(integer).toString(16);
  return hex.length * 4 - (Math.clz32(Number.parseInt(hex.charAt(0), 16)) - 28);
}

/** The nearest fraction of at most `precision` bits, ties going to even. Its mantissa is odd or zero. */
export function rounded({ mantissa, exponent }: BinaryFraction, precision: number): BinaryFraction {
  if (mantissa === 0n) return { mantissa, exponent: 0 };
  const excess = Math.max(0, bitLength(mantissa) - precision);
  const kept = shiftedToNearest(magnitudeOf(mantissa), excess);
  const zeros = bitLength(kept & -kept) - 1;
  const odd = kept >> BigInt(zeros);
  return { mantissa: mantissa < 0n ? -odd : odd, exponent: exponent + excess + zeros };
}

function shiftedToNearest(magnitude: bigint, bits: number): bigint {
  if (bits === 0) return magnitude;
  const kept = magnitude >> BigInt(bits);
  const dropped = BigInt.asUintN(bits, magnitude);
  const half = 1n << BigInt(bits - 1);
  return dropped > half || (dropped === half && (kept & 1n) === 1n) ? kept + 1n : kept;
}

export function exactSum(a: BinaryFraction, b: BinaryFraction): BinaryFraction {
  const exponent = Math.min(a.exponent, b.exponent);
  const mantissa = (a.mantissa << BigInt(a.exponent - exponent)) + (b.mantissa << BigInt(b.exponent - exponent));
  return { mantissa, exponent };
}

export function exactProduct(a: BinaryFraction, b: BinaryFraction): BinaryFraction {
  return { mantissa: a.mantissa * b.mantissa, exponent: a.exponent + b.exponent };
}

/** Close enough to `a / b` that rounding it to `precision` bits gives what rounding the true quotient would. */
export function quotient(a: BinaryFraction, b: BinaryFraction, precision: number): BinaryFraction {
  const shift = Math.max(0, precision + 2 + bitLength(b.mantissa) - bitLength(a.mantissa));
  const dividend = magnitudeOf(a.mantissa) << BigInt(shift);
  const divisor = magnitudeOf(b.mantissa);
  const whole = dividend / divisor;
  // A last bit stands for the remainder, so that what lies just past a tie is not taken for one.
  const magnitude = (whole << 1n) | (whole * divisor === dividend ? 0n : 1n);
  const negative = a.mantissa < 0n !== b.mantissa < 0n;
  return { mantissa: negative ? -magnitude : magnitude, exponent: a.exponent - b.exponent - shift - 1 };
}

/** The integer part, towards zero. */
export function truncated({ mantissa, exponent }: BinaryFraction): bigint {
  return exponent >= 0 ? mantissa << BigInt(exponent) : mantissa / (1n << BigInt(-exponent));
}

/** The exact value of a double, which must be finite. */
export function fractionOfDouble(double: number): BinaryFraction {
  let scaled = double;
  let exponent = 0;
  for (; !Number.isInteger(scaled); exponent -= 32) scaled *= 2 ** 32;
  return { mantissa: BigInt(scaled), exponent };
}

export function nearestDouble(fraction: BinaryFraction): number {
  const smallestExponent = -1074;
  const available = bitLength(fraction.mantissa) + fraction.exponent - smallestExponent;
  const { mantissa, exponent } = rounded(fraction, Math.max(1, Math.min(53, available)));
  // In two steps, since the whole power of two may be out of range when the result is not.
  const half = Math.trunc(exponent / 2);
  return Number(mantissa) * 2 ** half * 2 ** (exponent - half);
}
