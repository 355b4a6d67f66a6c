// Logarithms and powers that round at the same steps as Terraform's on x86-64. JavaScript's own often differ from
// those in the last bit, which shows in the printed number and can change what `floor` and `ceil` make of it.

import { exactProduct, exactSum, fractionOfDouble, nearestDouble } from "../values/binary-fraction.ts";

/** A positive double as `fraction × 2^exponent`, with the fraction in [0.5, 1). */
function splitDouble(double: number): { fraction: number; exponent: number } {
  let exponent = Math.floor(Math.log2(double)) + 1;
  const guess = timesPowerOfTwo(double, -exponent);
  if (guess >= 1) exponent++;
  if (guess < 0.5) exponent--;
  return { fraction: timesPowerOfTwo(double, -exponent), exponent };
}

function timesPowerOfTwo(double: number, power: number): number {
  const { mantissa, exponent } = fractionOfDouble(double);
  return nearestDouble({ mantissa, exponent: exponent + power });
}

/** `a × b + c`, rounded once. */
function fused(a: number, b: number, c: number): number {
  return nearestDouble(exactSum(exactProduct(fractionOfDouble(a), fractionOfDouble(b)), fractionOfDouble(c)));
}

function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => coefficient + x * sum);
}

// The minimax series for the logarithm that most C libraries use, in its odd and even terms.
const ODD_TERMS = [0.6666666666666735, 0.2857142874366239, 0.1818357216161805, 0.14798198605116586];
const EVEN_TERMS = [0.3999999999940942, 0.22222198432149784, 0.15313837699209373];
const LOG_LN2 = { high: 0.6931471803691238, low: 1.9082149292705877e-10 };

export function naturalLog(x: number): number {
  if (x <= 0 || x === Infinity) return Math.log(x);
  const { fraction, exponent } = splitDouble(x);
  const [offset, twos] = fraction < Math.SQRT1_2 ? [2 * fraction - 1, exponent - 1] : [fraction - 1, exponent];
  const ratio = offset / (2 + offset);
  const square = ratio * ratio;
  const fourth = square * square;
  const series = square * polynomial(ODD_TERMS, fourth) + fourth * polynomial(EVEN_TERMS, fourth);
  const halfSquare = 0.5 * offset * offset;
  return twos * LOG_LN2.high - (halfSquare - (ratio * (halfSquare + series) + twos * LOG_LN2.low) - offset);
}

const INVERSE_FACTORIALS = [1, 2, 6, 24, 120, 720, 5040, 40320].map((factorial) => 1 / factorial);
const EXP_LN2 = { high: 0.693147180559663, low: 2.8235290563031577e-13 };

/** Takes the Taylor series of e^r - 1 at a sixteenth of the reduced argument, and squares it back. */
function exponential(x: number): number {
  const twos = Math.round(x * Math.LOG2E);
  const reduced = fused(-twos, EXP_LN2.low, fused(-twos, EXP_LN2.high, x)) / 16;
  let excess = reduced * INVERSE_FACTORIALS.reduceRight((sum, coefficient) => fused(sum, reduced, coefficient));
  for (let squaring = 0; squaring < 3; squaring++) excess *= excess + 2;
  return timesPowerOfTwo(fused(excess, excess + 2, 1), twos);
}

const BEYOND_ANY_DOUBLE = 4096;

export function power(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && !Number.isFinite(exponent))) return 1;
  if (base === 0 || !Number.isFinite(base) || !Number.isFinite(exponent)) return base ** exponent;
  if (base < 0) {
    if (!Number.isInteger(exponent)) return Number.NaN;
    return exponent % 2 === 0 ? power(-base, exponent) : -power(-base, exponent);
  }
  if (Math.abs(exponent) === 0.5) return exponent > 0 ? Math.sqrt(base) : 1 / Math.sqrt(base);
  if (Math.abs(exponent * Math.log2(base)) > BEYOND_ANY_DOUBLE) return base ** exponent;
  const { product, twos } = scaledPower(base, Math.abs(exponent));
  return exponent < 0 ? timesPowerOfTwo(1 / product, -twos) : timesPowerOfTwo(product, twos);
}

/** By repeated squaring, with the powers of two kept apart so that nothing overflows on the way. */
function scaledPower(base: number, exponent: number): { product: number; twos: number } {
  const whole = exponent % 1 > 0.5 ? Math.ceil(exponent) : Math.floor(exponent);
  let product = whole === exponent ? 1 : exponential((exponent - whole) * naturalLog(base));
  let twos = 0;
  let square = splitDouble(base);
  for (let rest = whole; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) {
      product *= square.fraction;
      twos += square.exponent;
    }
    const next = splitDouble(square.fraction * square.fraction);
    square = { fraction: next.fraction, exponent: 2 * square.exponent + next.exponent };
  }
  return { product, twos };
}
