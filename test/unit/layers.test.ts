import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";

/**
 * From the top down. A file may import from its own entry and from the rows below. Entries that share a row do not
 * know one another. A file belongs to the longest entry that its path starts with.
 */
const LAYERS = [
  ["src/cli/"],
  ["src/lsp/"],
  ["src/testing/"],
  ["src/host/"],
  ["src/component/", "src/export/"],
  ["src/driver/"],
  ["src/adopt/"],
  ["src/pcl/"],
  ["src/runtime/"],
  ...[
    ["calls/", "checks.ts", "locals.ts", "modules/", "providers.ts", "resources/", "variables.ts"],
    ["renumbering/"],
    ["outputs.ts", "provisioners/", "refactoring/", "resource-types/"],
    ["registration/"],
  ].map((row) => row.map((entry) => `src/runtime/blocks/${entry}`)),
  ["src/runtime/core/"],
  ["src/check/"],
  ["src/engine/"],
  ["src/packages/"],
  ["src/schema/"],
  ["src/terraform/"],
  ["src/sources/"],
  ["src/config/"],
  ["src/eval/"],
  ["src/functions/"],
  ["src/values/"],
  ["src/syntax/"],
  ["proto/"],
];

/** The parsers and translators that recurse by nature. A circle must lie within one of these. */
const RECURSIVE = [
  /^src\/syntax\/(expression|collection|template)-parser\.ts$/,
  /^src\/eval\/(compile|call|render-template)\.ts$/,
  /^src\/pcl\/to-pcl\//,
  /^src\/pcl\/from-pcl\//,
];

const sources = ["src", "proto"].flatMap((top) =>
  readdirSync(join(ROOT, top), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ path: [top, ...name.split(sep)].join("/"), text: readFileSync(join(ROOT, top, name), "utf8") })),
);

function layerOf(path: string) {
  const entries = LAYERS.flat().filter((entry) => path.startsWith(entry));
  const [longest] = entries.sort((a, b) => b.length - a.length);
  return longest === "src/runtime/" && path.split("/").length > 3 ? undefined : longest;
}

function rowOf(path: string) {
  return LAYERS.findIndex((row) => row.includes(layerOf(path) ?? ""));
}

function importsOf(text: string) {
  const found = text.matchAll(/(?:\bfrom |^import |\b(?:import|require)\()"([^"]+)"/gm);
  return Array.from(found, ([, specifier = ""]) => specifier);
}

function filesImportedBy(path: string, text: string) {
  return importsOf(text)
    .filter((specifier) => specifier.startsWith(".") && specifier.endsWith(".ts"))
    .map((specifier) => posix.join(posix.dirname(path), specifier));
}

function upwardImports(path: string, text: string) {
  return filesImportedBy(path, text)
    .filter((target) => layerOf(target) !== layerOf(path) && rowOf(target) <= rowOf(path))
    .map((target) => `${path} imports ${target}`);
}

/** Each group of files that all reach one another. */
function circlesAmong(files: typeof sources) {
  const imports = new Map(files.map(({ path, text }) => [path, filesImportedBy(path, text)]));
  const reached = new Map(
    Array.from(imports, ([path, direct]) => {
      const all = new Set(direct);
      for (const each of all) for (const next of imports.get(each) ?? []) all.add(next);
      return [path, all];
    }),
  );
  const groups = Array.from(reached, ([path, all]) => [...all].filter((each) => reached.get(each)?.has(path)).sort());
  return [...new Map(groups.filter((group) => group.length > 0).map((group) => [group[0], group])).values()];
}

test("every source file is in a layer", () => {
  expect(sources.map(({ path }) => path).filter((path) => !layerOf(path))).toEqual([]);
});

test("imports point down the layers", () => {
  expect(sources.flatMap(({ path, text }) => upwardImports(path, text))).toEqual([]);
});

test("the check sees static, type-only and dynamic imports", () => {
  const text = `import type { A } from "../eval/a.ts";\nimport "../../test/b.ts";\nawait import("../cli/c.ts");
    export { d } from "../syntax/d.ts";`;
  expect(upwardImports("src/values/x.ts", text)).toHaveLength(3);
});

test("the check holds the order inside runtime/", () => {
  const importing = (path: string, target: string) => upwardImports(`src/runtime/${path}`, `import "${target}";`);
  expect(importing("core/run.ts", "../blocks/locals.ts")).toHaveLength(1);
  expect(importing("blocks/locals.ts", "../scheduler.ts")).toHaveLength(1);
  expect(importing("blocks/provisioners/run.ts", "../refactoring/moves.ts")).toHaveLength(1);
  expect(importing("blocks/resources/block.ts", "../provisioners/run.ts")).toEqual([]);
});

test("no files import one another in a circle, but for parsers and translators", () => {
  const circles = circlesAmong(sources);
  const places = circles.map((circle) => RECURSIVE.find((place) => circle.every((path) => place.test(path))));
  expect(circles.filter((_, position) => !places[position])).toEqual([]);
  expect(RECURSIVE.filter((place) => !places.includes(place))).toEqual([]);
});

test("the check sees a circle that is closed by a type", () => {
  const files = [
    { path: "src/a.ts", text: 'import { b } from "./b.ts";' },
    { path: "src/b.ts", text: 'import { c } from "./c.ts";' },
    { path: "src/c.ts", text: 'import type { A } from "./a.ts";' },
    { path: "src/d.ts", text: 'import { a } from "./a.ts";' },
  ];
  expect(circlesAmong(files)).toEqual([["src/a.ts", "src/b.ts", "src/c.ts"]]);
});

test("every top-level folder says what it is for, and what it must not know", () => {
  const folders = LAYERS.flat().filter((entry) => /^(src\/)?[a-z]+\/$/.test(entry));
  const readme = (folder: string) => readFileSync(join(ROOT, folder, "README.md"), "utf8");
  expect(folders.filter((folder) => !/must\s+not/.test(readme(folder)))).toEqual([]);
});

test("nothing below cli/ uses the process's directory or environment, since one process serves several runs", () => {
  const offenders = sources.filter(
    ({ path, text }) => layerOf(path) !== "src/cli/" && /process\.(cwd|chdir|env)\b/.test(text),
  );
  expect(offenders.map(({ path }) => path)).toEqual([]);
});

test("the product does not load the Pulumi SDK or its gRPC libraries, which take longer than a whole run", () => {
  const isSlow = (specifier: string) => /^(@pulumi\/|@grpc\/|google-protobuf)/.test(specifier);
  expect(sources.filter(({ text }) => importsOf(text).some(isSlow)).map(({ path }) => path)).toEqual([]);
});
