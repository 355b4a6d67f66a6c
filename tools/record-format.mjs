// Records what `terraform fmt` makes of the files in test/cases, so that the tests need no terraform.
// Run it after adding a program, or a file to test/cases/format/awkward.json: node tools/record-format.mjs
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CASES, caseSources, digest, scramble } from "../test/support/case-sources.mjs";

/** Terraform's text for each source, or null where it finds a syntax error. */
function terraformFormat(sources) {
  const cwd = mkdtempSync(join(tmpdir(), "record-format-"));
  try {
    for (const [index, text] of sources.entries()) writeFileSync(join(cwd, `${index}.tf`), text);
    const env = { ...process.env, CHECKPOINT_DISABLE: "1" };
    const run = spawnSync("terraform", ["fmt", "-no-color"], { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (run.status !== 0 && !run.stderr?.includes(".tf line")) throw run.error ?? new Error(run.stderr);
    const isInvalid = (index) => run.stderr.includes(` on ${index}.tf line`);
    return sources.map((_, index) => (isInvalid(index) ? null : readFileSync(join(cwd, `${index}.tf`), "utf8")));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function save(name, value) {
  writeFileSync(join(CASES, "format", name), `${JSON.stringify(value, null, 1)}\n`);
}

const awkward = JSON.parse(readFileSync(join(CASES, "format/awkward.json"), "utf8"));
const formatted = terraformFormat(awkward.map(({ text }) => text));
save(
  "awkward.json",
  awkward.map((file, index) => ({ ...file, formatted: formatted[index] })),
);

const sources = [...caseSources(), ...awkward].flatMap(({ text }) => [text, scramble(text)]);
const answers = terraformFormat(sources).map((text, index) => [
  digest(sources[index]),
  text === null ? null : digest(text),
]);
save("digests.json", Object.fromEntries(answers.sort()));
console.log(
  `Recorded ${answers.length} files, ${answers.filter(([, answer]) => answer === null).length} of them invalid.`,
);
