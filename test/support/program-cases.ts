// Runs the recorded programs of test/cases through the real CLI.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { succeeded } from "./process.ts";
import { createProject, type Deployment, type Json, type Project, type Step } from "./project.ts";
import { decoded } from "./recorded-cases.ts";

const CASES = join(import.meta.dirname, "..", "cases");
const SIGNATURE = "4dabf18193072939515e22adb298388d";

/** The names that the cases were recorded with. */
export const CASE_PROJECT = { name: "case", stack: "default" };

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(CASES, ...path), "utf8"));

/** Where we differ from Terraform on purpose: why, and by step number what replaces that part of the recording. */
export const DIFFERENCES: Record<string, { reason: string; steps: Record<string, Json> }> =
  readJson("differences.json");

export const PROGRAM_NAMES = readdirSync(join(CASES, "programs")).map((file) => basename(file, ".json"));

/** Declares a test for one in every `parts` programs, so that several files can share the work. */
export function testPrograms(part: number, parts: number) {
  test.for(PROGRAM_NAMES.filter((_, position) => position % parts === part - 1))("%s", runProgram);
}

async function runProgram(name: string) {
  const { steps } = readJson("programs", `${name}.json`);
  const ours = steps.map((step: Json, position: number) => ({ ...step, ...DIFFERENCES[name]?.steps[position + 1] }));
  await runCase(await createProject({}, CASE_PROJECT), { steps: ours });
}

/** `prepare` runs before each step, once its files are laid. */
export async function runCase(project: Project, recorded: Json, prepare?: (step: Json) => unknown) {
  const settings = project.read("Pulumi.default.yaml");
  const lastUp = recorded.steps.findLast(({ command }: Json) => command === "up");
  for (const [position, step] of recorded.steps.entries()) {
    const config = Object.entries(step.config ?? {}).map(([key, value]) => [`case:${key}`, value]);
    project.write(decoded(step.files));
    project.write({ "Pulumi.default.yaml": `${settings}config: ${JSON.stringify(Object.fromEntries(config))}\n` });
    await prepare?.(step);
    await runStep(project, recorded, { ...step, next: step.next || step === lastUp }, `step ${position + 1}`);
  }
}

async function runStep(project: Project, { providers, compare }: Json, step: Json, title: string) {
  const logged = project.lines("log.txt").length;
  Object.assign(project.env, step.env);
  if (step.drift) succeeded(await project.exec("sh", ["-c", step.drift]));
  const refresh = step.drift ? ["--refresh"] : [];
  const plan = await (step.command === "destroy"
    ? project.attempt("destroy", "--preview-only", ...refresh)
    : project.attempt("preview", ...refresh));
  const applied = plan.ok && step.command !== "preview" ? await project.attempt(step.command, ...refresh) : undefined;
  let printed = plan.output + (applied?.output ?? "");
  const context = `${title}\n${printed}`;

  const { error, changes, next_changes, observed, log = [] } = step.expect;
  expect((applied ?? plan).ok, context).toBe(error === undefined);
  if (error?.file) expect(printed, title).toMatch(new RegExp(`${basename(error.file)} line ${error.line}\\b`));
  if (!error && compare !== "effects") expect(plannedChanges(plan), context).toEqual(expectedChanges(changes));
  if (!error && step.command === "up") await checkOutputs(project, step.expect, providers !== undefined, title);
  for (const flags of step.next && next_changes ? [[], ["--refresh"]] : []) {
    const next = await project.preview(...flags);
    printed += next.output;
    const which = `${title}, the next preview ${flags}\n${next.output}`;
    expect(plannedChanges(next), which).toEqual(expectedChanges(next_changes));
  }
  if (step.observe) expect((await project.exec("sh", ["-c", step.observe])).stdout.trimEnd(), context).toBe(observed);
  const lines = project.lines("log.txt").slice(logged);
  expect(step.unordered ? lines.sort() : lines, context).toEqual(log);
  for (const text of step.mentions ?? []) expect(printed.replace(/\s+/g, " "), title).toContain(text);
  for (const text of step.absent ?? []) expect(printed, title).not.toContain(text);
  for (const variable of Object.keys(step.env ?? {})) delete project.env[variable];
}

async function checkOutputs(project: Project, expected: Json, nullIsAbsent: boolean, title: string) {
  const stored = project.resource("case-default").outputs ?? {};
  const secrets = Object.keys(stored).filter((output) => JSON.stringify(stored[output]).includes(SIGNATURE));
  const outputs = secrets.length > 0 ? await project.outputs() : stored;
  const counts = (name: string, all: Json) => !nullIsAbsent || all[name] !== null;
  const present = (all: Json) => Object.fromEntries(Object.entries(all).filter(([name]) => counts(name, all)));
  const secret = (names: string[], all: Json) => names.filter((name) => counts(name, all)).sort();
  expect(present(outputs), title).toEqual(present(expected.outputs));
  expect(secret(secrets, outputs), title).toEqual(secret(expected.secret_outputs, expected.outputs));
}

/** Terraform's plan has no counterpart of a component, a provider or a provisioner. */
function plannedChanges({ steps }: Deployment) {
  const kinds = ["create", "update", "replace", "delete"];
  const isResource = (step: Step) => (step.new ?? step.old).custom && !/^(pulumi:providers|command):/.test(step.type);
  const changes = steps.filter((step) => kinds.includes(step.op) && isResource(step));
  return changes.map(({ op, name }) => `${op} ${segments(name).join(".")}`).sort();
}

/** `module.a[0].terraform_data.b["k"]` has the logical name `a[0].b["k"]`. */
function expectedChanges(changes: Record<string, string[]>) {
  const nameOf = (address: string) => segments(address.replace(/([$%])\1\{/g, "$1{")).filter((_, at) => at % 2 === 1);
  return Object.entries(changes)
    .flatMap(([op, addresses]) => addresses.map((address) => `${op} ${nameOf(address).join(".")}`))
    .sort();
}

/** Terraform and Go escape control characters differently, so keys are compared as JSON. */
function segments(address: string) {
  const named = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
  const unescaped = (key: string) =>
    key.replace(/\\(x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8}|.)/gs, (_, code) =>
      code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (named[code] ?? code),
    );
  return [...address.matchAll(/([^.[]+)(?:\[(?:(\d+)|"((?:\\.|[^"\\])*)")\])?/gs)].map(([, name, index, key]) =>
    index ? `${name}[${index}]` : key === undefined ? name : `${name}[${JSON.stringify(unescaped(key))}]`,
  );
}
