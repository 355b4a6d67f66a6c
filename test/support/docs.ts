// The README and every page of docs/, as Markdown tokens.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked, type Token } from "marked";
import { ROOT } from "../../tools/project.mjs";

/** Paths from the root. */
export const DOC_PAGES = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
export const PAGES = ["README.md", ...DOC_PAGES];

/** In source order, however deeply they are nested. */
export function tokensOf<Type extends string>(page: string, type: Type) {
  const marked = new Marked();
  const found: Token[] = [];
  marked.walkTokens(marked.lexer(readFileSync(join(ROOT, page), "utf8")), (token) => {
    if (token.type === type) found.push(token);
  });
  return found as Extract<Token, { type: Type }>[];
}

export function codeBlocks(page: string, language: string) {
  return tokensOf(page, "code")
    .filter(({ lang }) => lang === language)
    .map(({ text }) => `${text}\n`);
}
