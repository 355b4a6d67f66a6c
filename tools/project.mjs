// The scripts that run before `npm ci` import this file, so it uses nothing but Node.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const TOOLS_BIN = join(ROOT, ".tools", "bin");
export const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
