import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import Slugger from "github-slugger";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { COMMANDS } from "../../../src/cli/command-table.ts";
import { formatFile } from "../../../src/syntax/format.ts";
import { ROOT } from "../../../tools/project.mjs";
import { problemsIn } from "../../support/command.ts";
import { codeBlocks, DOC_PAGES, PAGES, tokensOf } from "../../support/docs.ts";
import { temporaryDirectory } from "../../support/files.ts";

/** Any other would escape the checks. */
const LANGUAGES = ["hcl", "hcl fragment", "sh", "json", "yaml", "ts", "lua", "toml", "mermaid", "text"];
const LOOKS_LIKE_HCL = /^[\w-]+( "[^"]*")* \{$|^\w+ += /m;
/** The pages use providers and modules that the tests do not have. */
const NOT_INSTALLED = /^warning \S+ (Provider schema not available|Module left out)$/;

function anchorsOf(page: string) {
  const slugger = new Slugger();
  return tokensOf(page, "heading").map(({ text }) => slugger.slug(text));
}

describe.each(PAGES)("%s", (page) => {
  test("every code block names its language, and HCL is not passed off as text", () => {
    for (const { lang, text } of tokensOf(page, "code")) expect.soft(LANGUAGES, text).toContain(lang);
    for (const text of codeBlocks(page, "text")) expect.soft(text).not.toMatch(LOOKS_LIKE_HCL);
  });

  test("HCL parses, and is as fmt leaves it", () => {
    for (const text of [...codeBlocks(page, "hcl"), ...codeBlocks(page, "hcl fragment")]) {
      expect.soft(formatFile({ name: page, text })).toEqual({ text, diagnostics: [] });
    }
  });

  test("HCL that is no fragment is a valid module", async () => {
    let files = {};
    for (const text of codeBlocks(page, "hcl")) {
      // One that starts with a file's name joins the module before it.
      const name = /^# (\S+\.hcl)\n/.exec(text)?.[1];
      files = name ? { ...files, [name]: text } : { "main.hcl": text };
      const problems = await problemsIn(temporaryDirectory(files));
      const unexpected = problems.filter((problem) => !NOT_INSTALLED.test(problem));
      expect.soft(unexpected, text).toEqual([]);
    }
  });

  test("JSON and YAML parse", () => {
    for (const text of codeBlocks(page, "json")) expect.soft(() => JSON.parse(text), text).not.toThrow();
    for (const text of codeBlocks(page, "yaml")) expect.soft(() => parseYaml(text), text).not.toThrow();
  });

  test("relative links and anchors resolve", () => {
    for (const { href } of [...tokensOf(page, "link"), ...tokensOf(page, "image")]) {
      if (/^[a-z]+:/.test(href)) continue;
      const [path, anchor] = href.split("#").map(decodeURIComponent);
      const target = path ? join(dirname(page), path) : page;
      const exists = existsSync(join(ROOT, target));
      expect.soft(exists, href).toBe(true);
      if (exists && anchor) expect.soft(anchorsOf(target), href).toContain(anchor);
    }
  });
});

test("the README's table lists every page", () => {
  const rows = tokensOf("README.md", "table").flatMap((table) => table.rows);
  const listed = rows.flatMap(([first]) => /\((docs\/.*)\)/.exec(first.text)?.[1] ?? []);
  expect(listed.sort()).toEqual([...DOC_PAGES].sort());
});

test("the page on commands lists every command", () => {
  const [table] = tokensOf("docs/commands.md", "table");
  for (const { name } of COMMANDS) expect(table.raw).toContain(`\`pulumi-hcl ${name}\``);
});
