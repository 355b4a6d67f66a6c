// Bundles the product into dist/: a launcher for each executable, main.cjs, which is all that answering About needs,
// rest.cjs, lsp.cjs, and a chunk for each heavy library. Both of the first two hold proto/, so no `instanceof` may cross them.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { build } from "esbuild";
import { fail, manifest, ROOT, readJson } from "./project.mjs";

const DIST = join(ROOT, "dist");

/** These are not even read until they are used. */
const HEAVY_LIBRARIES = /^(bcryptjs|fflate|iconv-lite|openpgp|re2js|socks|tar-stream|undici|yaml|yauzl)$/;

/** Each of these files picks what we use from a library, and is a chunk with just that. */
const LIBRARY_FILES = /\/libraries\/[\w-]+\.ts$/;

/** Azure's library imports it only for a login in a browser, which we never ask for. */
const UNUSED = ["open"];

const HOST_ENTRY = "./src/cli/language-host.ts";
/** It has its own copy of the layers below, so that no other command reads any of it. */
const EDITOR_ENTRY = "./src/cli/serve-editor.ts";

const bundledFiles = new Set();

async function bundle(options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    // A script that was compiled from the code cache cannot call import().
    supported: { "dynamic-import": false },
    logOverride: { "empty-import-meta": "error" },
    legalComments: "none",
    metafile: true,
    write: false,
    ...options,
  }).catch((cause) => fail(cause.errors ? "The build failed." : cause));
  for (const file of Object.keys(metafile.inputs)) bundledFiles.add(file);
  return outputFiles[0].text;
}

/** The start of every executable and the host's server. Each of their other `import()`s is added to `deferred`. */
function bundleMain(deferred) {
  const defer = {
    name: "defer",
    setup(plugin) {
      plugin.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir, namespace }) => {
        if (namespace === "deferred") return { path, external: true };
        const file = `./${relative(ROOT, join(resolveDir, path)).replaceAll(sep, "/")}`;
        if (kind !== "dynamic-import" || file === HOST_ENTRY) return undefined;
        deferred.add(file);
        return { path: file, namespace: "deferred" };
      });
      plugin.onLoad({ filter: /./, namespace: "deferred" }, ({ path }) => ({
        contents: `module.exports = require("./rest.cjs")["${path}"]();`,
      }));
    },
  };
  return bundle({ entryPoints: ["src/cli/main.ts"], plugins: [defer] });
}

/** Leaves out the editor server and the heavy libraries. Each of those that is used is added to `libraries`, by chunk. */
function splitting(libraries) {
  return {
    name: "split",
    setup(plugin) {
      plugin.onResolve({ filter: HEAVY_LIBRARIES }, ({ path }) => {
        libraries.set(path, { stdin: { contents: `module.exports = require("${path}");`, resolveDir: ROOT } });
        return { path: `./${path}.cjs`, external: true };
      });
      plugin.onResolve({ filter: LIBRARY_FILES }, ({ path, resolveDir }) => {
        const name = basename(path, ".ts");
        libraries.set(name, {
          entryPoints: [join(resolveDir, path)],
          mainFields: ["module", "main"],
          external: UNUSED,
        });
        return { path: `./${name}.cjs`, external: true };
      });
      plugin.onResolve({ filter: /serve-editor\.ts$/ }, ({ kind }) =>
        kind === "dynamic-import" ? { path: "./lsp.cjs", external: true } : undefined,
      );
    },
  };
}

/** One chunk, so that calls between layers stay direct. */
function bundleRest(deferred, libraries) {
  const contents = [...deferred].sort().map((file) => `exports["${file}"] = () => require("${file}");`);
  return bundle({ stdin: { contents: contents.join("\n"), resolveDir: ROOT }, plugins: [splitting(libraries)] });
}

async function bundleChunks() {
  const [deferred, libraries] = [new Set(), new Map()];
  const chunks = new Map([["main.cjs", await bundleMain(deferred)]]);
  chunks.set("rest.cjs", await bundleRest(deferred, libraries));
  chunks.set("lsp.cjs", await bundle({ entryPoints: [EDITOR_ENTRY], plugins: [splitting(libraries)] }));
  for (const name of [...libraries.keys()].sort()) {
    chunks.set(`${name}.cjs`, await bundle({ ...libraries.get(name), minifyWhitespace: true, minifySyntax: true }));
  }
  return new Map([...chunks].map(([name, code]) => [name, asChunk(code)]));
}

/** The form that the launcher reads fastest: one function, in ASCII. esbuild has escaped all but regular expressions. */
function asChunk(code) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `(function (module, exports, require, __filename, __dirname) {${code.replace(/[^\0-~]/g, escaped)}})\n`;
}

function bundleLauncher(executable, buildId) {
  return bundle({
    entryPoints: ["src/cli/launcher.ts"],
    banner: { js: "#!/usr/bin/env node" },
    define: { EXECUTABLE: JSON.stringify(executable), BUILD_ID: JSON.stringify(buildId) },
  });
}

function readmeLicense(directory, name) {
  const readme = readdirSync(directory).find((entry) => /^readme/i.test(entry));
  const terms = readme && /^Copyright .*/ms.exec(readFileSync(join(directory, readme), "utf8"))?.[0].trim();
  return terms || fail(`${name} is in the bundle, but the text of its licence cannot be found.`);
}

function thirdPartyLicenses() {
  const packages = new Set([...bundledFiles].map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]));
  packages.delete(undefined);
  const notices = [...packages].sort().map((path) => {
    const directory = join(ROOT, path);
    const { name, version, license } = readJson(join(directory, "package.json"));
    const file = readdirSync(directory).find((entry) => /^licen[cs]e/i.test(entry));
    // Some of AWS's packages name the Apache licence and lack its text, which is also ours.
    const text = file ? join(directory, file) : license === "Apache-2.0" && join(ROOT, "LICENSE");
    const terms = text ? readFileSync(text, "utf8").trim() : readmeLicense(directory, name);
    return `${name} ${version} (${license})\n\n${terms}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}

const files = await bundleChunks();
const buildId = createHash("sha256")
  .update([...files.values()].join("\0"))
  .digest("hex")
  .slice(0, 16);
for (const [executable, path] of Object.entries(manifest.bin)) {
  files.set(basename(path), await bundleLauncher(executable, buildId));
}
files.set("THIRD-PARTY-LICENSES.txt", thirdPartyLicenses());

// Each file is renamed into place, so a host that starts during a build never reads half of one.
mkdirSync(DIST, { recursive: true });
for (const [name, text] of files) {
  const temporary = join(DIST, `.${name}.${process.pid}`);
  writeFileSync(temporary, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(temporary, join(DIST, name));
}
for (const name of readdirSync(DIST)) {
  if (!files.has(name) && !name.startsWith(".")) rmSync(join(DIST, name), { recursive: true });
}
