// Bundles the product into dist/: a launcher for each executable, main.cjs, and a chunk for each heavy library.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { fail, manifest, ROOT, readJson } from "./project.mjs";

const DIST = join(ROOT, "dist");

/** These are not even read until they are used. */
const HEAVY_LIBRARIES = /^(bcryptjs|fflate|iconv-lite|re2js|tar-stream|undici|yaml|yauzl)$/;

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

async function bundleChunks() {
  const libraries = new Set();
  const splitLibraries = {
    name: "split-libraries",
    setup(plugin) {
      plugin.onResolve({ filter: HEAVY_LIBRARIES }, ({ path }) => {
        libraries.add(path);
        return { path: `./${path}.cjs`, external: true };
      });
    },
  };
  const chunks = new Map([["main.cjs", await bundle({ entryPoints: ["src/cli/main.ts"], plugins: [splitLibraries] })]]);
  for (const name of [...libraries].sort()) {
    const stdin = { contents: `module.exports = require("${name}");`, resolveDir: ROOT };
    chunks.set(`${name}.cjs`, await bundle({ stdin, minifyWhitespace: true, minifySyntax: true }));
  }
  return chunks;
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
