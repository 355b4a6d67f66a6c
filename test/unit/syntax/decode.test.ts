import { expect, test } from "vitest";
import { decodeSource, encodeSource } from "../../../src/syntax/decode.ts";
import { parseFile } from "../../../src/syntax/parse.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { bodyOf, shapeOf } from "./helpers.ts";

const CLEAN = '# note\nregion = "café"\nzones = [\n  1,\n]\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

function load(bytes, name = "terraform.tfvars") {
  const { file, diagnostics } = decodeSource(Buffer.from(bytes), name);
  return file ? parseFile(file) : { diagnostics };
}

test.each([
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["Latin-1 in a comment", Buffer.concat([Buffer.from("/* é */ # résumé\n", "latin1"), Buffer.from(CLEAN)])],
  ["smart quotes and a no-break space in a comment", `# “a”\u00a0b\n${CLEAN}`],
])("a file with %s reads as a clean one", (_, bytes) => {
  const { body, diagnostics } = load(bytes);
  expect(diagnostics).toEqual([]);
  expect(shapeOf(body)).toEqual(shapeOf(bodyOf(CLEAN)));
});

test("so does JSON with a byte-order mark and CRLF", () => {
  expect(shapeOf(load('\ufeff{\r\n"a": 1}\r\n', "a.tf.json").body)).toEqual(shapeOf(bodyOf('{"a":1}', "a.tf.json")));
});

test.each([
  ["UTF-16", utf16(`\ufeff${CLEAN}`), 1, "saved as UTF-16", "Set-Content -Encoding utf8"],
  ["big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16(), 1, "saved as UTF-16", "again as UTF-8"],
  ["UTF-16 without a mark", utf16(CLEAN), 1, "saved as UTF-16", "again as UTF-8"],
  ["UTF-16 appended by >>", Buffer.concat([Buffer.from(CLEAN), utf16("a = 1\r\nb = 2\r\n")]), 6, "UTF-16", "as UTF-8"],
  ["UTF-32", Buffer.from("fffe000061000000", "hex"), 1, "saved as UTF-32", "again as UTF-8"],
  ["Latin-1", Buffer.from(CLEAN, "latin1"), 2, "Latin-1", "again as UTF-8"],
  ["CR line endings", CLEAN.replaceAll("\n", "\r"), 1, "carriage return", "LF or CRLF"],
  ["smart quotes", CLEAN.replace('"café"', "“café”"), 2, '"smart"', "straight double quotes"],
  ["no-break spaces", CLEAN.replaceAll(" ", "\u00a0"), 2, "no-break space (U+00A0)", "ordinary space"],
  ["a zero-width space", CLEAN.replace("zones", "zones\u200b"), 3, "U+200B", "Delete it"],
  ["an en dash", CLEAN.replace("1", "–1"), 4, "dash", "hyphen"],
])("a file with %s gets one error with the line, the cause and the cure", (_, bytes, line, cause, cure) => {
  const { diagnostics } = load(bytes);
  expect(diagnostics).toHaveLength(1);
  expect(renderDiagnostics(diagnostics)).toContain(`on terraform.tfvars line ${line}`);
  expect(diagnostics[0].detail).toContain(cause);
  expect(diagnostics[0].hint).toContain(cure);
});

test("Latin-1 is an error anywhere in JSON", () => {
  expect(load(Buffer.from('{"#": "é"}', "latin1"), "a.tf.json").diagnostics[0].detail).toContain("Latin-1");
});

test("stray bytes in a comment survive being written back", () => {
  const bytes = Buffer.concat([Buffer.from("# 💀é"), Buffer.from("e9c0afeda080ff", "hex")]);
  expect(encodeSource(decodeSource(bytes, "main.tf").file.text)).toEqual(bytes);
});
