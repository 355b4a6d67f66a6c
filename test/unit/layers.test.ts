import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";

/** From the top down. A layer may import itself and those after it. */
const LAYERS = [
  ...["cli", "host", "component", "pcl", "runtime", "engine", "schema", "sources", "config", "eval", "functions"],
  ...["values", "syntax", "proto"],
];

const sources = ["src", "proto"].flatMap((top) =>
  readdirSync(join(ROOT, top), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ path: join(top, name), text: readFileSync(join(ROOT, top, name), "utf8") })),
);

function layerOf(path: string) {
  const [top = "", directory = ""] = path.split(sep);
  return top === "src" ? directory : top;
}

function importsOf(text: string) {
  const found = text.matchAll(/(?:\bfrom |^import |\b(?:import|require)\()"([^"]+)"/gm);
  return Array.from(found, ([, specifier = ""]) => specifier);
}

function upwardImports(path: string, text: string) {
  return importsOf(text)
    .filter((specifier) => specifier.startsWith(".") && specifier.endsWith(".ts"))
    .map((specifier) => relative(ROOT, resolve(ROOT, dirname(path), specifier)))
    .filter((target) => LAYERS.indexOf(layerOf(target)) < LAYERS.indexOf(layerOf(path)))
    .map((target) => `${path} imports ${target}`);
}

test("every source file is in a layer", () => {
  expect(sources.map(({ path }) => path).filter((path) => !LAYERS.includes(layerOf(path)))).toEqual([]);
});

test("imports point down the layers", () => {
  expect(sources.flatMap(({ path, text }) => upwardImports(path, text))).toEqual([]);
});

test("the check sees static, type-only and dynamic imports", () => {
  const text = `import type { A } from "../eval/a.ts";\nimport "../../test/b.ts";\nawait import("../cli/c.ts");
    export { d } from "../syntax/d.ts";`;
  expect(upwardImports(join("src", "values", "x.ts"), text)).toHaveLength(3);
});

test("nothing below cli/ uses the process's directory or environment, since one process serves several runs", () => {
  const offenders = sources.filter(
    ({ path, text }) => layerOf(path) !== "cli" && /process\.(cwd|chdir|env)\b/.test(text),
  );
  expect(offenders.map(({ path }) => path)).toEqual([]);
});

test("the product does not load the Pulumi SDK or its gRPC libraries, which take longer than a whole run", () => {
  const isSlow = (specifier: string) => /^(@pulumi\/|@grpc\/|google-protobuf)/.test(specifier);
  expect(sources.filter(({ text }) => importsOf(text).some(isSlow)).map(({ path }) => path)).toEqual([]);
});
