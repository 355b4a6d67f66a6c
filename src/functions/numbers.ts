import { countValue, numberValue, unknownValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isSequence, isWhollyKnown } from "../values/inspect.ts";
import { MAX_DECIMAL_EXPONENT } from "../values/limits.ts";
import { withMarks } from "../values/marking.ts";
import {
  absolute,
  add,
  ceil,
  compareNumbers,
  floor,
  fromBigInt,
  fromDouble,
  isInfinite,
  type Num,
  outOfRange,
  toDouble,
} from "../values/number.ts";
import { NUMBER } from "../values/type.ts";
import type { NumberValue, Value } from "../values/value.ts";
import { anyParameter, define, type Functions, MARKED, machineInteger, numberParameter, wrongType } from "./define.ts";
import { naturalLog, power } from "./elementary.ts";
import { type FunctionDefinition, FunctionError, QuotingError } from "./function.ts";

export const numberFunctions: Functions = {
  abs: define({
    description: "The number without its sign.",
    parameters: [numberParameter("num", MARKED)],
    returns: NUMBER,
    body: ([{ value, marks }]) => withMarks(numberValue(absolute(value)), marks),
  }),

  ceil: unary("Rounds up to a whole number.", ceil),
  floor: unary("Rounds down to a whole number.", floor),
  log: onDoubles("The logarithm of a number in a base.", "base", (x, base) => naturalLog(x) / naturalLog(base)),
  max: extreme("The greatest of the numbers.", 1),
  min: extreme("The least of the numbers.", -1),

  parseint: define({
    description: "Reads a whole number written in a base from 2 to 62.",
    parameters: [anyParameter("number"), numberParameter("base")],
    returns: NUMBER,
    resultType([text]) {
      if (text.type.kind !== "string") throw wrongType("a string", text, 0);
      return NUMBER;
    },
    body([text, givenBase]) {
      if (text.kind !== "string") throw wrongType("a string", text, 0);
      const base = machineInteger(givenBase, 1);
      if (base < 2 || base > DIGITS.length) throw new FunctionError(`The base must be from 2 to ${DIGITS.length}.`, 1);
      return numberValue(fromBigInt(parseInteger(text.value, base)));
    },
  }),

  pow: onDoubles("A number raised to a power.", "power", power),

  signum: define({
    description: "-1, 0 or 1, by the sign of a whole number.",
    parameters: [numberParameter("num")],
    returns: NUMBER,
    body: ([number]) => countValue(Math.sign(machineInteger(number, 0))),
  }),

  sum: define({
    description: "The sum of the numbers in a list, a set or a tuple.",
    parameters: [anyParameter("list")],
    returns: NUMBER,
    body([list]) {
      if (!isSequence(list)) throw wrongType("a list, a set or a tuple", list, 0);
      if (list.items.length === 0)
        throw new FunctionError("The list is empty. Use sum(concat([0], …)) to allow that.", 0);
      return isWhollyKnown(list) ? numberValue(list.items.map(summand).reduce(add)) : unknownValue(NUMBER);
    },
  }),
};

function unary(description: string, compute: (number: Num) => Num): FunctionDefinition {
  return define({
    description,
    parameters: [numberParameter("num")],
    returns: NUMBER,
    body: ([number]) => numberValue(compute(number.value)),
  });
}

function onDoubles(description: string, second: string, compute: (a: number, b: number) => number): FunctionDefinition {
  return define({
    description,
    parameters: [numberParameter("num"), numberParameter(second)],
    returns: NUMBER,
    body: ([a, b]) => numberValue(fromDouble(compute(asDouble(a, 0), asDouble(b, 1)))),
  });
}

function asDouble({ value }: NumberValue, position: number): number {
  const double = toDouble(value);
  if (Number.isFinite(double) || isInfinite(value)) return double;
  throw new FunctionError("The number is too large for this function, which works up to about 1.8e308.", position);
}

function extreme(description: string, direction: number): FunctionDefinition {
  return define({
    description,
    parameters: [],
    variadic: numberParameter("numbers"),
    returns: NUMBER,
    body(numbers) {
      if (numbers.length === 0) throw new FunctionError("At least one number is required.");
      return numbers.reduce((best, next) => (compareNumbers(next.value, best.value) * direction > 0 ? next : best));
    },
  });
}

function summand(item: Value, index: number): Num {
  const number = tryConvert(item, NUMBER);
  if (number?.kind !== "number") throw new FunctionError(`Element ${index} is not a number.`, 0);
  return number.value;
}

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

function parseInteger(text: string, base: number): bigint {
  const unsigned = text.replace(/^[+-]/, "");
  if (unsigned.replace(/^0+/, "").length * Math.log10(base) > MAX_DECIMAL_EXPONENT + 2) throw outOfRange();
  // Up to base 36 a capital is the same digit as its small letter.
  const digits = Array.from(unsigned, (digit) => DIGITS.indexOf(digit)).map((n) =>
    base <= 36 && n >= 36 ? n - 26 : n,
  );
  if (digits.length === 0 || digits.some((digit) => digit < 0 || digit >= base)) {
    throw new QuotingError(text, (quoted) => `${quoted} is not a whole number in the given base.`, 0);
  }
  const magnitude = digits.reduce((total, digit) => total * BigInt(base) + BigInt(digit), 0n);
  return text.startsWith("-") ? -magnitude : magnitude;
}
