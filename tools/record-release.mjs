// Deploys fixtures with the build that is checked out, and keeps what it stored beside their programs.
//
//   node tools/record-release.mjs release-2           each fixture in test/fixtures/release-2 that has no state.json
//   node tools/record-release.mjs release-2 NAME...   just these
//
// It needs `npm run toolchain`. A recorded fixture is left alone, since its point is that an earlier release wrote it.
import { existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { fail, ROOT } from "./project.mjs";
import { prepareTestBin } from "./test-bin.mjs";

/** What a deployment leaves in a fixture, but for the state. */
const STORED = /(^|\/)(Pulumi\.dev\.yaml|pulumi-hcl\.(lock|providers)\.json|sdks\/.*|objects\/.*)$/;
const LOGS = new Set(["log.txt", "calls.txt"]);

/** Node 20 runs no TypeScript. The scripts stay out of the bundle, because they find the checkout by their own path. */
async function loadTestSupport() {
  const outfile = join(ROOT, ".test", "released.mjs");
  const scripts = ({ path, resolveDir }) => ({ path: pathToFileURL(join(resolveDir, path)).href, external: true });
  await build({
    stdin: {
      contents: 'export * from "./released.ts"; export * from "./files.ts";',
      resolveDir: `${ROOT}test/support`,
    },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
    plugins: [{ name: "scripts", setup: (plugin) => plugin.onResolve({ filter: /\.mjs$/ }, scripts) }],
  });
  return import(pathToFileURL(outfile).href);
}

const support = await loadTestSupport();
const { FIXTURES, RELEASES, STATE, fixturesOf, readTree, setUpFixture, writeFiles } = support;

const storedIn = (directory) => Object.keys(readTree(directory)).filter((file) => STORED.test(file));
const removing = (files) => Object.fromEntries(files.map((file) => [file, null]));

async function record(release, name) {
  const fixture = join(FIXTURES, release, name);
  const { project, recipe } = await setUpFixture(release, name, { later: false });
  try {
    const stale = storedIn(fixture);
    // `pulumi package add` writes that list again.
    const settings = project.read("Pulumi.yaml").replace(/^packages:\n( .*\n)*/m, "");
    project.write({ ...removing(stale), "Pulumi.yaml": settings });
    await project.pulumi("stack", "init", project.stack);
    for (const command of recipe.commands) await project.pulumi(...command);

    const kept = Object.entries(readTree(project.directory)).filter(([file]) => !LOGS.has(file));
    const files = { ...Object.fromEntries(kept), [STATE]: project.stateText() };
    const revealed = (await project.pulumi("stack", "export", "--show-secrets")).stdout;
    for (const [file, text] of [...Object.entries(files), [STATE, revealed]]) {
      const path = [basename(project.root), ROOT].find((each) => text.includes(each));
      if (path) throw new Error(`${name}/${file} holds ${path}, which other machines do not have.`);
    }
    writeFiles(fixture, { ...removing(stale), ...files });
    console.log(`Recorded ${name}: ${project.resources().length} resources.`);
  } finally {
    if (process.env.TEST_KEEP) console.log(`Its files are in ${project.root}`);
    else rmSync(project.root, { recursive: true });
  }
}

const [release, ...names] = process.argv.slice(2);
if (!RELEASES.includes(release)) fail(`Name a directory of test/fixtures: ${RELEASES.join(", ")}.`);
const known = fixturesOf(release);
const unknown = names.find((name) => !known.includes(name));
if (unknown) fail(`There is no fixture named "${unknown}". The fixtures are: ${known.join(", ")}.`);

await prepareTestBin();
for (const name of names.length > 0 ? names : known) {
  if (existsSync(join(FIXTURES, release, name, STATE))) console.log(`Kept ${name}, which has a ${STATE}.`);
  else await record(release, name);
}
