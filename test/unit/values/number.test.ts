import fc from "fast-check";
import { expect, test } from "vitest";
import {
  add,
  ceil,
  compareNumbers,
  divide,
  floor,
  fromBigInt,
  fromDouble,
  modulo,
  multiply,
  type Num,
  subtract,
  toBigInt,
  toDouble,
} from "../../../src/values/number.ts";
import { formatNumber, fromDecimalDouble, numberText, parseNumber } from "../../../src/values/number-text.ts";

const SETTINGS = { seed: 512, numRuns: 300 };
const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
const moderate = fc.double({ min: 1e-100, max: 1e100, noNaN: true });
const integers = fc.oneof(
  fc.bigInt({ min: -(2n ** 55n), max: 2n ** 55n }),
  fc.bigInt({ min: -(2n ** 250n), max: 2n ** 250n }),
);
const parsed = (text: string | bigint) => parseNumber(String(text)) as Num;

test("at 53 bits, arithmetic rounds as the processor does", () => {
  const property = fc.property(moderate, moderate, (a, b) => {
    const results = [add, subtract, divide].map((operation) => toDouble(operation(fromDouble(a), fromDouble(b))));
    expect(results).toEqual([a + b, a - b, a / b]);
    expect(compareNumbers(fromDouble(a), fromDouble(b))).toBe(Math.sign(a - b));
    expect([floor, ceil].map((round) => toDouble(round(fromDouble(-a))) + 0)).toEqual([
      Math.floor(-a),
      Math.ceil(-a) + 0,
    ]);
  });
  fc.assert(property, SETTINGS);
});

test("integers are exact on both sides of the fast path", () => {
  const property = fc.property(integers, integers, (a, b) => {
    const results = [add, subtract, multiply, modulo].map((operation) => toBigInt(operation(parsed(a), parsed(b))));
    expect(results).toEqual([a + b, a - b, a * b, b === 0n ? a : a % b]);
    expect(numberText(fromBigInt(a))).toBe(String(a));
  });
  fc.assert(property, SETTINGS);
});

test("a double comes back from its exact value and from its decimal text", () => {
  const property = fc.property(doubles, (double) => {
    expect([fromDouble, fromDecimalDouble].map((read) => toDouble(read(double)))).toEqual([double, double]);
  });
  fc.assert(property, SETTINGS);
});

test("decimal text of up to 150 digits comes back as it was", () => {
  const property = fc.property(fc.stringMatching(/^-?(0|[1-9]\d{0,70})\.\d{0,70}[1-9]$/, { size: "max" }), (text) => {
    expect(numberText(parsed(text))).toBe(text);
  });
  fc.assert(property, SETTINGS);
});

test.each([
  ["2.5", "f", 0, "2"],
  ["3.5", "f", 0, "4"],
  ["0.5", "f", 0, "0"],
  ["0.75", "f", 0, "1"],
  ["0.0004", "f", 2, "0.00"],
  ["-9.999", "f", 2, "-10.00"],
  ["0", "e", 2, "0.00e+00"],
  ["1234.5", "e", undefined, "1.2345e+03"],
  ["1e-100", "e", 0, "1e-100"],
  ["100000", "g", undefined, "100000"],
  ["1000000", "g", undefined, "1e+06"],
  ["0.0001", "g", undefined, "0.0001"],
  ["0.00001", "g", 3, "1e-05"],
  ["999.9", "g", 3, "1e+03"],
  ["-Inf", "f", 2, "-Inf"],
] as const)("%s with the verb %s and precision %s is %s", (text, verb, digits, expected) => {
  expect(formatNumber(parsed(text), verb, digits)).toBe(expected);
});
