// Runs the recorded programs of test/cases/programs through the real CLI.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { createProject, type Deployment, type Json, type Project } from "./project.ts";

const CASES = join(import.meta.dirname, "..", "cases");
const SIGNATURE = "4dabf18193072939515e22adb298388d";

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
  const project = await createProject({}, { name: "case", stack: "default" });
  const settings = project.read("Pulumi.default.yaml");
  for (const [position, recorded] of readJson("programs", `${name}.json`).steps.entries()) {
    const step = { ...recorded, ...DIFFERENCES[name]?.steps[position + 1] };
    const config = Object.entries(step.config ?? {}).map(([key, value]) => [`case:${key}`, value]);
    const files = Object.entries<Json>(step.files ?? {}).map(([path, content]) => [
      path,
      content?.base64 === undefined ? content : Buffer.from(content.base64, "base64"),
    ]);
    project.write(Object.fromEntries(files));
    project.write({ "Pulumi.default.yaml": `${settings}config: ${JSON.stringify(Object.fromEntries(config))}\n` });
    await runStep(project, step, `step ${position + 1}`);
  }
}

async function runStep(project: Project, step: Json, title: string) {
  const logged = project.lines("log.txt").length;
  Object.assign(project.env, step.env);
  const plan = await (step.command === "destroy"
    ? project.attempt("destroy", "--preview-only")
    : project.attempt("preview"));
  const applied = plan.ok && step.command !== "preview" ? await project.attempt(step.command) : undefined;
  const printed = plan.output + (applied?.output ?? "");
  const context = `${title}\n${printed}`;

  const { error, changes, outputs, secret_outputs, log = [] } = step.expect;
  expect((applied ?? plan).ok, context).toBe(error === undefined);
  if (error?.file) expect(printed, title).toMatch(new RegExp(`${basename(error.file)} line ${error.line}\\b`));
  if (!error) expect(plannedChanges(plan), context).toEqual(expectedChanges(changes));
  if (!error && step.command === "up") {
    const stored = project.resource("case-default").outputs ?? {};
    const secrets = Object.keys(stored).filter((output) => JSON.stringify(stored[output]).includes(SIGNATURE));
    expect(secrets.length > 0 ? await project.outputs() : stored, title).toEqual(outputs);
    expect(secrets.sort(), title).toEqual([...secret_outputs].sort());
  }
  const lines = project.lines("log.txt").slice(logged);
  expect(step.unordered ? lines.sort() : lines, context).toEqual(log);
  for (const text of step.mentions ?? []) expect(printed.replace(/\s+/g, " "), title).toContain(text);
  for (const text of step.absent ?? []) expect(printed, title).not.toContain(text);
  for (const variable of Object.keys(step.env ?? {})) delete project.env[variable];
}

function plannedChanges({ steps }: Deployment) {
  const kinds = ["create", "update", "replace", "delete"];
  const changes = steps.filter(({ type, op }) => type === "pulumi:index:Stash" && kinds.includes(op));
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
