import { parse } from "@cdktf/hcl2json";
import { expect, test } from "vitest";
import { parseFile } from "../../../src/syntax/parse.ts";
import { textOf } from "../../../src/syntax/source.ts";
import { asLiteralString } from "../../../src/syntax/static.ts";
import { caseSources } from "../../support/case-sources.mjs";

// hcl2json wraps HashiCorp's parser. It gives literals and collections as values, and anything else as "${source}".

function bodyAsJson({ attributes, blocks }) {
  const json = Object.create(null);
  for (const { type, labels, body } of blocks) {
    const path = [type, ...labels.map(({ text }) => text)];
    const last = path.pop();
    let parent = json;
    for (const key of path) {
      parent[key] ??= Object.create(null);
      parent = parent[key];
    }
    parent[last] = [...(parent[last] ?? []), bodyAsJson(body)];
  }
  for (const { name, expression } of attributes) json[name] = valueAsJson(expression);
  return json;
}

function valueAsJson(expression) {
  switch (expression.kind) {
    case "null":
      return null;
    case "bool":
      return expression.value;
    case "number":
      return Number(expression.text);
    case "unary":
      return expression.operand.kind === "number" ? -Number(expression.operand.text) : wrapped(expression);
    case "template":
      return isBare(expression) ? valueAsJson(expression.parts[0].expression) : partsAsText(expression.parts);
    case "tuple":
      return expression.items.map(valueAsJson);
    case "object":
      return Object.fromEntries(expression.items.map(({ key, value }) => [keyAsText(key), valueAsJson(value)]));
    default:
      return wrapped(expression);
  }
}

const wrapped = ({ range }) => `\${${textOf(range)}}`;
const isBare = ({ parts }) => parts.length === 1 && parts[0].kind === "interpolation";
const keyAsText = (key) => asLiteralString(key) ?? (key.kind === "identifier" ? key.name : String(valueAsJson(key)));

function partsAsText(parts) {
  return parts.map(partAsText).join("");
}

function partAsText(part) {
  if (part.kind === "text") return part.text.replaceAll("${", () => "$${");
  if (part.kind === "interpolation") return sequenceAsText(part.expression);
  if (part.kind === "if") return ifAsText(part.condition, partsAsText(part.whenTrue), partsAsText(part.whenFalse));
  const names = [part.keyName, part.valueName].filter(Boolean).join(", ");
  return `%{for ${names} in ${textOf(part.collection.range)}}${partsAsText(part.body)}%{endfor}`;
}

function sequenceAsText(expression) {
  if (expression.kind === "conditional") {
    return ifAsText(expression.condition, sequenceAsText(expression.whenTrue), sequenceAsText(expression.whenFalse));
  }
  return ["template", "number", "bool"].includes(expression.kind)
    ? String(valueAsJson(expression))
    : wrapped(expression);
}

function ifAsText(condition, whenTrue, whenFalse) {
  return `%{if ${textOf(condition.range)}}${whenTrue}${whenFalse && `%{else}${whenFalse}`}%{endif}`;
}

test("the parser agrees with hcl2json on which files of the cases are valid, and on their structure", async () => {
  const sources = caseSources();
  for (const { name, text } of sources) {
    const { body, diagnostics } = parseFile({ name, text });
    const theirs = await parse(name, text).catch(() => "invalid");
    expect.soft(diagnostics.length > 0 ? "invalid" : bodyAsJson(body), name).toEqual(theirs);
  }
  expect(sources.length).toBeGreaterThan(350);
});
