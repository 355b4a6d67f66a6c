// Writes docs/functions.md from the functions' own signatures and descriptions, and from function-reference.md.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { isMain, ROOT } from "./project.mjs";

export const REFERENCE_PAGE = join(ROOT, "docs/functions.md");
const TABLES = "<!-- tables -->";

/** Node cannot import the TypeScript sources, so they are bundled first. */
async function loadLibrary() {
  const contents = `
    export { TOPICS } from "./src/functions/library.ts";
    export { typeExpression } from "./src/values/type-name.ts";`;
  const options = { stdin: { contents, resolveDir: ROOT }, platform: "node", format: "esm" };
  const [{ text }] = buildSync({ ...options, bundle: true, write: false }).outputFiles;
  return import(`data:text/javascript;base64,${Buffer.from(text).toString("base64")}`);
}

export function referencePage({ TOPICS, typeExpression }) {
  const row = ([name, { parameters, variadic, returns, description }]) => {
    const all = parameters.map((parameter) => `${parameter.name} ${typeExpression(parameter.type)}`);
    if (variadic) all.push(`${variadic.name} ${typeExpression(variadic.type)}...`);
    return `| \`${name}(${all.join(", ")})\` | \`${typeExpression(returns)}\` | ${description} |`;
  };
  const tables = Array.from(TOPICS, ([title, functions]) => {
    const rows = Object.entries(functions).sort(([a], [b]) => (a < b ? -1 : 1));
    return [`## ${title}`, "", "| Function | Result | Description |", "|---|---|---|", ...rows.map(row)].join("\n");
  });
  const frame = readFileSync(join(ROOT, "tools/function-reference.md"), "utf8");
  const notice = "<!-- Written by `npm run docs`. Edit src/functions or tools/function-reference.md instead. -->";
  return `${notice}\n${frame.replace(TABLES, () => tables.join("\n\n"))}`;
}

if (isMain(import.meta)) writeFileSync(REFERENCE_PAGE, referencePage(await loadLibrary()));
