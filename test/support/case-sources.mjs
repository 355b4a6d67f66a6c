// The source files inside test/cases, for the syntax tests and for tools/record-format.mjs.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CASES = fileURLToPath(new URL("../cases", import.meta.url));

/** Every distinct file of the native syntax, valid or not, as `{ name, text }`. */
export function caseSources() {
  const namesByText = new Map();
  const add = (name, text) => {
    if (/\.(tf|tofu|hcl|tfvars)$/.test(name) && typeof text === "string") namesByText.set(text, name);
  };
  for (const name of readdirSync(join(CASES, "expressions/context")).filter((name) => name.endsWith(".tf"))) {
    add(name, readFileSync(join(CASES, "expressions/context", name), "utf8"));
  }
  for (const program of readdirSync(join(CASES, "programs")).filter((name) => name.endsWith(".json"))) {
    const { steps } = JSON.parse(readFileSync(join(CASES, "programs", program), "utf8"));
    for (const [name, text] of steps.flatMap(({ files }) => Object.entries(files ?? {})))
      add(`${program}/${name}`, text);
  }
  return [...namesByText].map(([text, name]) => ({ name, text }));
}

export function digest(text) {
  return createHash("sha256").update(text).digest("hex").slice(0, 10);
}

/** Whole numbers below a bound, the same ones for the same seed. */
export function seededRandom(seed) {
  let state = Number.parseInt(digest(seed).slice(0, 8), 16);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const UNBREAKABLE =
  /<<-?\w+\r?\n|[$%]+\{~?|~\}|\\\w*.|[=!<>]=|=>|&&|\|\||::|\/[/*]|\*\/|\r\n|[\p{L}\p{N}_.+-]+|[^ \t]/gu;
const GAPS = ["", "", " ", " ", "  ", "\t", "     "];

/** Changes the spaces and tabs between tokens. It knows nothing of our scanner, so strings change as well. */
export function scramble(text) {
  const random = seededRandom(text);
  let scrambled = "";
  let previous = "";
  for (const [token] of text.matchAll(UNBREAKABLE)) {
    const wouldJoin = /[\p{L}\p{N}_.+-]$/u.test(previous) && /^[\p{L}\p{N}_.+-]/u.test(token);
    scrambled += GAPS[random(GAPS.length)] + (wouldJoin ? " " : "") + token;
    previous = token;
  }
  return scrambled;
}
