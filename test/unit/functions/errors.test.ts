import { expect, test } from "vitest";
import { findFunction, functionNames } from "../../../src/functions/library.ts";
import { objectValue, stringValue, tupleValue, unknownValue } from "../../../src/values/build.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { SENSITIVE } from "../../../src/values/marks.ts";
import { STRING } from "../../../src/values/type.ts";
import { outcome } from "./helpers.ts";

test("no function's error quotes a sensitive argument", () => {
  const word = stringValue("hunter2 (%hunter2");
  const secrets = [
    word,
    stringValue("/(hunter2/"),
    tupleValue([word]),
    objectValue([[word.value, tupleValue([word])]]),
  ];
  let errors = 0;
  for (const name of functionNames().filter((name) => name !== "nonsensitive" && name !== "bcrypt")) {
    const { parameters = [], variadic } = findFunction(name) ?? {};
    const all = variadic ? [...parameters, variadic] : parameters;
    for (const other of ['"a"', "1", "{}", '"2020-01-01T00:00:00Z"']) {
      for (const [position, secret] of all.flatMap((_, at) => secrets.map((value) => [at, value] as const))) {
        const call = `${name}(${all.map((_, at) => (at === position ? "secret" : other))})`;
        const text = outcome(call, { secret: withMarks(secret, SENSITIVE) });
        expect(text, call).not.toContain("hunter");
        if (text.startsWith("Error")) errors++;
      }
    }
  }
  expect(errors).toBeGreaterThan(1000);
});

const million = 'format("%1000000s", "")';

test.each([
  ["range(3e9)", "at most 1024 numbers"],
  ["setproduct(range(1000), range(1000), range(1000))", "at most 1000000 combinations"],
  ['format("%9999999999s", "a")', "at most 1000000"],
  ['format("%.9999999999f", 1)', "at most 1000000"],
  ['indent(5e9, "a\\nb")', "A string may hold at most"],
  ['indent(1e8, "\\n\\n\\n\\n")', "A string may hold at most"],
  [`join(${million}, range(1000))`, "A string may hold at most"],
  [`replace(format("%1000s", ""), " ", ${million})`, "A string may hold at most"],
  [`replace(format("%1000s", ""), "/ /", ${million})`, "A string may hold at most"],
  [`[for wide in [${million}] : formatlist("%s%d", wide, range(1000))]`, "A string may hold at most"],
  [`parseint(replace(${million}, " ", "9"), 10)`, "A number's size"],
  [`jsondecode(replace(${million}, " ", "["))`, "nest more than 500 deep"],
  [`yamldecode(replace(${million}, " ", "["))`, "nest more than 500 deep"],
  [`yamldecode(replace(${million}, " ", "- "))`, "nest more than 500 deep"],
  ["[for a in [range(1000)] : [for b in [[for _ in a : a]] : flatten([for _ in range(20) : b])]]", "at most 10000000"],
  ['fileset(".", join("", [for _ in range(40) : "{a,b}"]))', "more than 10000 alternatives"],
])("%s stops at a limit", (call, message) => {
  expect(outcome(call)).toContain(message);
});

test.each([
  ['upper("a", "b")', "It takes 1 argument, not 2."],
  ['substr("a", 1)', '"length" is missing'],
  ['regex("(?=a)", "a")', "RE2 has no lookaround"],
  ['format("100%")', "Write %% for a percent sign"],
  ['jsondecode("{\\n  \\"a\\": 1,\\n}")', "at line 3, column 1, a key in double quotes is required"],
  ['yamldecode("a:\\n\\t- 1")', "at line 2, column 1, a tab is used for indentation"],
  ['csvdecode("a,b\\n1,2\\n3")', "at line 3, column 1, the row has 1 fields where the header has 2"],
])("%s says what is wrong", (call, message) => {
  expect(outcome(call)).toContain(message);
});

test.each([
  ['jsondecode("{\\"e\\\\u0301\\": 1}")', '{ "é" = 1 }'],
  ['matchkeys(["a"], ["b"], [text])', "(known after apply)"],
  ["flatten([sensitive(later)]) == []", "(known after apply)"],
  ['cidrsubnet("10.0.0.0/8", -9, 0)', "must have from 0 to 32 bits"],
  ['textencodebase64("a", "ISO-2022-JP")', "not a supported encoding"],
])("%s differs from Terraform as documented", (call, expected) => {
  expect(outcome(call, { text: unknownValue(STRING), later: unknownValue() })).toContain(expected);
});
