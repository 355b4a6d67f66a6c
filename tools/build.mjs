// Bundles the product into dist/: a launcher for each executable, main.cjs, which is all that answering About needs,
// rest.cjs, and a chunk for each heavy library. Both of the first two hold proto/, so no `instanceof` may cross them.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { build } from "esbuild";
import { fail, manifest, ROOT, readJson } from "./project.mjs";

const DIST = join(ROOT, "dist");

/** These are not even read until they are used. */
const HEAVY_LIBRARIES = /^(bcryptjs|fflate|iconv-lite|openpgp|re2js|socks|tar-stream|undici|yaml|yauzl)$/;

const HOST_ENTRY = "./src/cli/language-host.ts";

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

/** One chunk, so that calls between layers stay direct. Each heavy library that it uses is added to `libraries`. */
function bundleRest(deferred, libraries) {
  const split = {
    name: "split",
    setup(plugin) {
      plugin.onResolve({ filter: HEAVY_LIBRARIES }, ({ path }) => {
        libraries.add(path);
        return { path: `./${path}.cjs`, external: true };
      });
    },
  };
  const contents = [...deferred].sort().map((file) => `exports["${file}"] = () => require("${file}");`);
  return bundle({ stdin: { contents: contents.join("\n"), resolveDir: ROOT }, plugins: [split] });
}

async function bundleChunks() {
  const [deferred, libraries] = [new Set(), new Set()];
  const chunks = new Map([["main.cjs", await bundleMain(deferred)]]);
  chunks.set("rest.cjs", await bundleRest(deferred, libraries));
  for (const name of [...libraries].sort()) {
    const stdin = { contents: `module.exports = require("${name}");`, resolveDir: ROOT };
    chunks.set(`${name}.cjs`, await bundle({ stdin, minifyWhitespace: true, minifySyntax: true }));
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

function thirdPartyLicenses() {
  const packages = new Set([...bundledFiles].map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]));
  packages.delete(undefined);
  const notices = [...packages].sort().map((path) => {
    const directory = join(ROOT, path);
    const { name, version, license } = readJson(join(directory, "package.json"));
    const file = readdirSync(directory).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(directory, file), "utf8").trim() : ""}\n`;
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
