import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { COMPARISON_COLUMNS } from "./comparison.ts";
import { EDITOR_CASES, EDITOR_COLUMNS, measureEditor } from "./editor.ts";
import { compareSuites } from "./mocked-suite.ts";
import { comparePreviews, PREVIEW_COLUMNS } from "./previews.ts";
import { CLOUD } from "./provider-workloads.ts";
import { printHeader, printResult, type Result } from "./report.ts";
import { compareDriverSizes, compareSizes, SCALING_COLUMNS } from "./scaling.ts";
import { SHAPES } from "./shapes.ts";
import { WORKLOADS } from "./workloads.ts";
import { Workspace } from "./workspace.ts";

const WORKLOAD_NAMES = ["previews", ...WORKLOADS.map(({ name }) => name)];
const SHAPE_NAMES = ["scaling", ...SHAPES.map(({ name }) => name), "driver"];

const SUITE_NAME = "test-mocked";
const EDITOR_NAMES = ["editor", ...EDITOR_CASES.map(({ name }) => name)];

const HELP = `Usage: npm run bench -- [--rounds N] [--keep] [name...]

With no name, it runs everything. It exits with 1 if a target is missed.

  Against a peer:        ${WORKLOAD_NAMES.join(" ")} ${SUITE_NAME}
  At two sizes:          ${SHAPE_NAMES.join(" ")}
  The editor server:     ${EDITOR_NAMES.join(" ")}

  --rounds N  Time each preview N times
  --keep      Keep the projects, for profiling`;

async function main(): Promise<number> {
  const { values: options, positionals: names } = parseArgs({
    options: { rounds: { type: "string" }, keep: { type: "boolean" }, help: { type: "boolean" } },
    allowPositionals: true,
  });
  const areKnown = names.every((name) =>
    [...WORKLOAD_NAMES, SUITE_NAME, ...SHAPE_NAMES, ...EDITOR_NAMES].includes(name),
  );
  if (options.help || !areKnown || !/^[1-9]\d*$/.test(options.rounds ?? "1")) {
    console.log(HELP);
    return options.help ? 0 : 2;
  }

  const workspace = new Workspace();
  try {
    workspace.install();
    console.log(describeMachine(workspace));
    let allHold = true;
    for await (const result of measure(workspace, names, options.rounds)) {
      printResult(result);
      allHold &&= result.holds;
    }
    return allHold ? 0 : 1;
  } finally {
    if (options.keep) console.log(`\nThe projects are in ${workspace.path()}.`);
    else workspace.remove();
  }
}

async function* measure(workspace: Workspace, names: readonly string[], rounds?: string): AsyncGenerator<Result> {
  const isChosen = (name: string, group: string): boolean =>
    names.length === 0 || names.includes(name) || names.includes(group);

  const workloads = WORKLOADS.filter(({ name }) => isChosen(name, "previews"));
  if (workloads.length > 0) printHeader(PREVIEW_COLUMNS);
  for (const workload of workloads) yield comparePreviews(workspace, workload, Number(rounds ?? workload.rounds));

  if (isChosen(SUITE_NAME, SUITE_NAME)) {
    printHeader(COMPARISON_COLUMNS);
    yield compareSuites(workspace, SUITE_NAME, Number(rounds ?? 5));
  }

  const shapes = SHAPES.filter(({ name }) => isChosen(name, "scaling"));
  if (shapes.length > 0 || names.includes("driver")) printHeader(SCALING_COLUMNS);
  for (const shape of shapes) {
    yield compareSizes(workspace, shape, "preview");
    yield compareSizes(workspace, shape, "update");
  }
  if (isChosen("driver", "scaling")) yield* compareDriverSizes(workspace);

  const sessions = EDITOR_CASES.filter(({ name }) => isChosen(name, "editor"));
  if (sessions.length > 0) printHeader(EDITOR_COLUMNS);
  for (const session of sessions) yield measureEditor(workspace, session);
}

function describeMachine(workspace: Workspace): string {
  const pulumi = workspace.run(workspace.path(), ["pulumi", "version"]).trim();
  const hardware = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${hardware}, ${process.platform}; Node ${process.version}, Pulumi ${pulumi}; the cloud is ${CLOUD}`;
}

void main().then((code) => {
  process.exitCode = code;
});
