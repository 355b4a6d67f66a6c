import { symlinkSync } from "node:fs";
import { join, win32 } from "node:path";
import { expect, test } from "vitest";
import { planSearch } from "../../../src/functions/files/glob.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { outcome } from "./helpers.ts";

const directory = temporaryDirectory({
  "[app]/utf16.json": Buffer.from("\ufeff[1]", "utf16le"),
  "[app]/bare16.json": Buffer.from("[1]", "utf16le"),
  "[app]/latin1.csv": Buffer.from("name\nJosé\n", "latin1"),
  "[app]/marked.json": "\ufeff[1]\r\n",
  "[app]/marked.csv": "\ufeffa,b\r\n1,2\r\n",
  "[app]/tree/a/one.txt": "1",
  "[app]/large.bin": Buffer.alloc(200_000, "ab"),
  "elsewhere/two.txt": "2",
});
const baseDirectory = join(directory, "[app]");
symlinkSync("..", join(baseDirectory, "tree/a/loop"));
symlinkSync("../../elsewhere", join(baseDirectory, "tree/linked"));

test.each([
  [
    'file("utf16.json")',
    'is in UTF-16. Save it as UTF-8, or read it with textdecodebase64(filebase64(path), "UTF-16")',
  ],
  ['jsondecode(textdecodebase64(filebase64("utf16.json"), "UTF-16"))', "[ 1, ]"],
  ['jsondecode(file("bare16.json"))', "It looks like UTF-16"],
  ['yamldecode(file("bare16.json"))', '"UTF-16LE"'],
  ['csvdecode(file("latin1.csv"))', '"latin1.csv" is not UTF-8'],
  ['csvdecode(textdecodebase64(filebase64("latin1.csv"), "ISO-8859-1"))[0].name', '"José"'],
  ['jsondecode(file("marked.json"))', "starts with a byte-order mark"],
  ['jsondecode(trimprefix(file("marked.json"), "\\ufeff"))', "[ 1, ]"],
  ['yamldecode(file("marked.json"))', "[ 1, ]"],
  ['csvdecode(file("marked.csv"))[0]', '{ "b" = "2" "\\ufeffa" = "1" }'],
  ['csvdecode(file("marked.csv"))[0].a', "after a byte-order mark"],
  ['csvdecode(file("marked.csv"))[0]["a"]', "trimprefix"],
  ['file("marked.json") == "\\ufeff[1]\\r\\n"', "true"],
  ['csvdecode("a;b\\n1,5;2")', "divided by semicolons. Save the file with commas"],
  ['csvdecode("a\\tb\\n1,5\\t2")', "divided by tabs"],
  ['csvdecode("sep=,\\na,b,c")', 'Remove the "sep=" line'],
  ['csvdecode("a,b\\n  \\n1,2")', "holds only spaces"],
  ['csvdecode("Report\\na,b")', "Remove any title"],
  ['csvdecode("Report,,\\na,b,c")', "any title above the names"],
  ['jsondecode("{“a”: 1}")', '"smart"'],
  ['jsondecode("[1,\\u00a02]")', "no-break space"],
  ['jsondecode("[1,\\n]")', "Remove the comma"],
  ['jsondecode("// note\\n[1]")', "no comments"],
  ['jsondecode("")', "is empty"],
  ['jsondecode("```json\\n[1]\\n```")', "code fence"],
  ['yamldecode("a:\\u00a01\\nb: 2")', "no-break space"],
  ['file("absent")', 'Cannot read "absent": there is no such file'],
  ['[length(file("large.bin")), filemd5("large.bin") == md5(file("large.bin"))]', "[ 200000, true, ]"],
  ['fileset("tree", "**/*.txt")', 'toset([ "a/one.txt", "linked/two.txt", ])'],
  ['fileset(".", "{tree/a/*,*.bin}")', 'toset([ "large.bin", "tree/a/one.txt", ])'],
  ['abspath("x")', `"${baseDirectory}/x"`],
])("%s", (call, expected) => {
  expect(outcome(call, {}, { baseDirectory })).toContain(expected);
});

test.each([
  ["C:/site/www", "*.html", "C:\\", "site www *.html"],
  ["D:\\site\\www\\", "**\\*.css", "D:\\", "site www ** *.css"],
  ["D:\\site\\..\\www", "*", "D:\\", "www *"],
  ["\\\\server\\share\\www", "*", "\\\\server\\share\\", "www *"],
  ["//server/share/www", "*", "\\\\server\\share\\", "www *"],
  ["/www", "*", "C:\\", "www *"],
  ["..\\www", "*", "C:\\project", ".. www *"],
  ["", "*", "C:\\project", "*"],
])("on Windows, fileset searches %s for %s from %s", (path, pattern, start, steps) => {
  expect(planSearch("C:\\project", path, pattern, win32)).toEqual({ start, alternatives: [steps.split(" ")] });
});
