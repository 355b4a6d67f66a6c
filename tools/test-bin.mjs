// Builds the product and lays out what the end-to-end tests have on PATH. Run by itself, it prints that PATH.
import { delimiter, join } from "node:path";
import { build } from "esbuild";
import { buildProduct, isMain, link, manifest, ROOT, TOOLS_BIN } from "./project.mjs";

const BIN = join(ROOT, ".test", "bin");
const STAND_INS = join(ROOT, ".test", "stand-ins");

/** The stand-ins come last, so that a real provider on PATH wins. */
export const TEST_PATH = [BIN, process.env.PATH, STAND_INS].join(delimiter);

export async function prepareTestBin() {
  buildProduct();
  for (const [name, path] of Object.entries(manifest.bin)) link(join(ROOT, path), BIN, name);
  link(process.env.TEST_PULUMI_CLI ?? join(TOOLS_BIN, "pulumi"), BIN, "pulumi");
  for (const name of ["pulumi-language-yaml", "pulumi-converter-yaml"]) link(join(TOOLS_BIN, name), BIN, name);
  await buildStandIn("test/support/command-provider/main.ts", "pulumi-resource-command");
}

async function buildStandIn(entry, name) {
  const outfile = join(ROOT, ".test", `${name}.cjs`);
  await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    external: ["ssh2"],
  });
  link(outfile, STAND_INS, name);
}

if (isMain(import.meta)) {
  await prepareTestBin();
  console.log(TEST_PATH);
}
