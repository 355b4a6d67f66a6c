import { listValue, nullValue, objectValue, stringValue, tupleValue } from "../values/build.ts";
import { DYNAMIC, listType, STRING, type Type } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { define, type Functions, stringParameter } from "./define.ts";
import { FunctionError, QuotingError } from "./function.ts";
import { compilePattern, type Match, type Pattern } from "./text/pattern.ts";

const PARAMETERS = [stringParameter("pattern"), stringParameter("string")] as const;

export const patternFunctions: Functions = {
  regex: define({
    description:
      "The first match of an RE2 pattern: a string, a tuple of its groups, or an object of its named groups.",
    parameters: PARAMETERS,
    returns: DYNAMIC,
    resultType: ([source]) => matchType(source),
    body([source, text]) {
      const pattern = capturingPattern(source.value);
      const match = pattern.first(text.value);
      if (match !== undefined) return matchValue(pattern, match);
      const advice = "To test for a match, use can(regex(…)) or regexall().";
      throw new QuotingError(text.value, (quoted) => `The pattern matches no part of ${quoted}. ${advice}`);
    },
  }),

  regexall: define({
    description: "Every match of an RE2 pattern, each as `regex` gives it.",
    parameters: PARAMETERS,
    returns: listType(DYNAMIC),
    resultType: ([source]) => listType(matchType(source)),
    body([source, text]) {
      const pattern = capturingPattern(source.value);
      const matches = pattern.all(text.value).map((match) => matchValue(pattern, match));
      return listValue(matchType(source), matches);
    },
  }),
};

function capturingPattern(source: string): Pattern {
  const pattern = compilePattern(source, 0);
  if (pattern.groupNames.includes("") && pattern.groupNames.some((name) => name !== "")) {
    throw new FunctionError("Name all of the pattern's groups or none. A group written (?:…) needs no name.", 0);
  }
  return pattern;
}

function matchType(source: Value): Type {
  return source.kind === "string" ? matchValue(capturingPattern(source.value), []).type : DYNAMIC;
}

function matchValue({ groupNames }: Pattern, match: Match): Value {
  const group = (index: number): Value => (match[index] === undefined ? nullValue(STRING) : stringValue(match[index]));
  if (groupNames.length === 0) return group(0);
  if (groupNames[0] === "") return tupleValue(groupNames.map((_, index) => group(index + 1)));
  return objectValue(groupNames.map((name, index) => [name, group(index + 1)]));
}
