import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Parameter } from "../../../src/functions/function.ts";
import { findFunction, TOPICS } from "../../../src/functions/library.ts";
import { typeFromJson, typeToJson } from "../../../src/values/type-json.ts";
import { typeExpression } from "../../../src/values/type-name.ts";
import { conformsTo } from "../../../src/values/type-relations.ts";
import { REFERENCE_PAGE, referencePage } from "../../../tools/function-reference.mjs";
import { EXPRESSION_CASES, readExpressionCases } from "../../support/expression-cases.ts";

const recorded = JSON.parse(readFileSync(join(EXPRESSION_CASES, "functions.json"), "utf8"));
const names = Object.keys(recorded).filter((name) => !/^(core::)?(try|can)$/.test(name));

const signature = ({ name, type, allowNull = false }: Parameter) => ({
  name,
  type: typeToJson(type),
  is_nullable: allowNull,
});

test("every function of Terraform has its signature", () => {
  expect(names.length).toBeGreaterThan(200);
  for (const name of names) {
    const { parameters = [], variadic_parameter: variadic, return_type: returns } = recorded[name];
    const ours = findFunction(name);
    if (ours === undefined) throw new Error(`${name} is missing`);
    expect(ours.parameters.map(signature), name).toEqual(parameters);
    expect(ours.variadic && signature(ours.variadic), name).toEqual(variadic);
    expect(conformsTo(ours.returns, typeFromJson(returns)), name).toBe(true);
  }
});

test("every function of Terraform is in a recording", () => {
  const sources = [...readExpressionCases().values()].flat().map(({ expr }) => expr);
  const called = new Set(sources.join("\n").match(/\w+(?=\()/g));
  expect(names.filter((name) => !called.has(name.replace("core::", "")))).toEqual([]);
});

test("a name has its other spellings, and no more", () => {
  expect(findFunction("fileAsset")).toBeDefined();
  for (const name of ["fileasset", "core::fileAsset"]) expect(findFunction(name)).toBe(findFunction("fileAsset"));
  for (const name of ["UPPER", "constructor", "__proto__", "core::core::upper"])
    expect(findFunction(name)).toBeUndefined();
});

test("the reference page is current: `npm run docs` writes it", () => {
  expect(readFileSync(REFERENCE_PAGE, "utf8")).toBe(referencePage({ TOPICS, typeExpression }));
});
