import { exactProduct, quotient } from "./binary-fraction.ts";
import {
  type Decimal,
  exactDecimal,
  fixedNotation,
  roundedDecimal,
  scientificNotation,
  shortestDecimal,
} from "./decimal.ts";
import { MAX_DECIMAL_EXPONENT } from "./limits.ts";
import {
  compareNumbers,
  FULL_PRECISION,
  fractionOf,
  fromDouble,
  fromFraction,
  hasMinusSign,
  isInfinite,
  isInteger,
  type Num,
  outOfRange,
  precisionOf,
  toSafeInteger,
} from "./number.ts";

const SHORT_INTEGER = /^[+-]?\d{1,15}$/;
const INFINITY = /^[+-]?[Ii]nf$/;
/** A `p` exponent is a power of two. */
const NUMERAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:([eEpP])([+-]?\d+))?$/;

/** Reads what `tonumber` accepts, to 512 bits. Throws a `LimitError` for a magnitude out of range. */
export function parseNumber(text: string): Num | undefined {
  if (SHORT_INTEGER.test(text)) return Number(text);
  if (INFINITY.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  const [, signText = "", whole = "", fraction = "", marker = "e", power = "0"] = NUMERAL.exec(text) ?? [];
  if (whole === "" && fraction === "") return undefined;
  const mantissa = BigInt(signText + whole + fraction);
  if (mantissa === 0n) return signText === "-" ? -0 : 0;
  if (Math.abs(Number(power)) > 4 * MAX_DECIMAL_EXPONENT + text.length) throw outOfRange();
  const twos = Number(power) - fraction.length;
  const fives = marker.toLowerCase() === "e" ? twos : -fraction.length;
  const digits = { mantissa, exponent: twos };
  const scale = { mantissa: 5n ** BigInt(Math.abs(fives)), exponent: 0 };
  const scaled = fives < 0 ? quotient(digits, scale, FULL_PRECISION) : exactProduct(digits, scale);
  return fromFraction(scaled, FULL_PRECISION);
}

/** The number that the double's shortest decimal text stands for, so that a 0.1 from outside is the 0.1 of source. */
export function fromDecimalDouble(double: number): Num {
  if (Number.isSafeInteger(double)) return double;
  return parseNumber(String(double)) ?? fromDouble(double);
}

/** Plain decimal text with the fewest digits that identify the number, as `tostring` gives it. */
export function numberText(number: Num): string {
  const integer = toSafeInteger(number);
  return integer === undefined || integer === 0 ? formatNumber(number, "f") : String(integer);
}

/** As Go's `%e`, `%f` and `%g` print a big float. Without `digits`, with the fewest that identify the number. */
export function formatNumber(number: Num, verb: "e" | "f" | "g", digits?: number): string {
  const signText = hasMinusSign(number) ? "-" : "";
  if (isInfinite(number)) return `${signText || "+"}Inf`;
  if (digits === undefined) return signText + shortestNotation(shortestDigits(number), verb);
  return signText + roundedNotation(exactDecimal(fractionOf(number)), verb, digits);
}

const shortestByNumber = new WeakMap<object, Decimal>();

function shortestDigits(number: Num): Decimal {
  if (typeof number === "number" || number.integer !== undefined) return exactDecimal(fractionOf(number));
  const digits = shortestByNumber.get(number) ?? shortestDecimal(number, precisionOf(number));
  shortestByNumber.set(number, digits);
  return digits;
}

function shortestNotation(decimal: Decimal, verb: "e" | "f" | "g"): string {
  if (verb === "e") return scientificNotation(decimal, decimal.digits.length - 1);
  return verb === "f" ? fixedNotation(decimal, decimal.digits.length - decimal.point) : compactNotation(decimal, 6);
}

function roundedNotation(exact: Decimal, verb: "e" | "f" | "g", digits: number): string {
  if (verb === "e") return scientificNotation(roundedDecimal(exact, digits + 1), digits);
  if (verb === "f") return fixedNotation(roundedDecimal(exact, exact.point + digits), digits);
  const significant = Math.max(1, digits);
  return compactNotation(roundedDecimal(exact, significant), significant);
}

function compactNotation(decimal: Decimal, maxWholeDigits: number): string {
  return shortestNotation(decimal, decimal.point < -3 || decimal.point > maxWholeDigits ? "e" : "f");
}

/** The language's `==`: fractions of different precisions are equal when they print the same. */
export function numbersEqual(a: Num, b: Num): boolean {
  if (typeof a === "number" && typeof b === "number") return a === b;
  if (isInteger(a) || isInteger(b)) return compareNumbers(a, b) === 0;
  return numberText(a) === numberText(b);
}
