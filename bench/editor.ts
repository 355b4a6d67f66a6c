// Types into a large module through the editor server, and times each answer as an editor sees it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { CompletionItem, PublishDiagnosticsParams } from "vscode-languageserver";
import { createMessageConnection } from "vscode-languageserver/node";
import { namesOf, PACKAGE } from "./large-package.ts";
import type { Result } from "./report.ts";
import { times } from "./times.ts";
import { usageOf } from "./usage.ts";
import { forgetSchemas, installProvider } from "./workloads.ts";
import type { Environment, Files, Workspace } from "./workspace.ts";

export interface EditorCase {
  readonly name: string;
  readonly otherModules: number;
  /** The server finds no schema index, and builds it. */
  readonly isFirst?: boolean;
}

export const EDITOR_CASES: readonly EditorCase[] = [
  { name: "lsp", otherModules: 0 },
  { name: "lsp-workspace", otherModules: 1000 },
  { name: "lsp-first", otherModules: 0, isFirst: true },
];

export const EDITOR_COLUMNS = ["", "completion p50/p95", "diagnostics p50/p95", "first diagnostics", "peak memory"];

const TARGETS = { completionMs: 30, diagnosticsMs: 150, megabytes: 200 };
const LINES = 3000;
const EDITS = 200;

/** 30 lines, with a type of their own. */
function section(n: number): string {
  const type = namesOf(n * 16).terraformType;
  const earlier = n === 0 ? '"none"' : `${namesOf((n - 1) * 16).terraformType}.item${n - 1}["a"].arn`;
  return `variable "size${n}" {
  type    = map(object({ name = string, port = number }))
  default = { a = { name = "web", port = ${n} } }
}

locals {
  names${n} = [for key, size in var.size${n} : "\${key}-\${size.name}"]
  tags${n}  = merge({ team = "web" }, { for name in local.names${n} : name => upper(name) })
}

resource "${type}" "item${n}" {
  for_each      = var.size${n}
  setting0_name = each.value.name
  setting1_name = ${earlier}
  tags          = local.tags${n}

  part0 {
    setting1_name = format("%s:%d", each.key, each.value.port)
  }

  part1 {
    setting2_name = "nested"
  }
}

output "arns${n}" {
  description = "One for each size."
  value       = [for item in ${type}.item${n} : item.arn]
}

`;
}

const SECTIONS = times(LINES / 30, section);
const HEADER = `resource "${namesOf(1).terraformType}" "typed" {\n`;

/** What is left unfinished in the middle of the file, and a name that must be offered there. */
const UNFINISHED: readonly (readonly [text: string, offered: string])[] = [
  ['resource "clo', namesOf(1599).terraformType],
  [`${HEADER}  set`, "setting3_name"],
  [`${HEADER}  setting0_name = `, "upper"],
  [`${HEADER}  setting0_name = ${namesOf(16).terraformType}.item1["a"].`, "arn"],
  [`${HEADER}  for_each = var.size7\n  setting0_name = "\${each.value.`, "port"],
];

function filesOf({ otherModules }: EditorCase): Files {
  const others = times(otherModules, (n) => [`modules/other${n}/main.hcl`, SECTIONS.slice(0, 3).join("")]);
  return {
    "Pulumi.yaml": "name: bench\nruntime: hcl\n",
    "providers.hcl": `pulumi {\n  required_providers {\n    ${PACKAGE.name} = { source = "pulumi/${PACKAGE.name}" }\n  }\n}\n`,
    "main.hcl": SECTIONS.join(""),
    ...Object.fromEntries(others),
  };
}

export async function measureEditor(workspace: Workspace, measured: EditorCase): Promise<Result> {
  const directory = workspace.write(measured.name, filesOf(measured));
  const executable = workspace.path("npm", "bin", "pulumi-hcl");
  installProvider(workspace);
  forgetSchemas(workspace);
  if (!measured.isFirst) workspace.run(directory, [executable, "validate"]);
  const timings: Timings = { first: 0, completion: [], diagnostics: [] };
  const { peakMegabytes } = await usageOf(workspace, (probe) =>
    typeInto(directory, executable, { ...workspace.environment, ...probe }, timings),
  );
  const { first, completion, diagnostics } = timings;
  const spread = (all: readonly number[]): string =>
    `${percentile(all, 50).toFixed(0)} / ${percentile(all, 95).toFixed(0)} ms`;
  return {
    cells: [
      measured.name,
      spread(completion),
      spread(diagnostics),
      `${first.toFixed(0)} ms`,
      `${peakMegabytes.toFixed(0)} MB`,
    ],
    holds:
      percentile(completion, 95) < TARGETS.completionMs &&
      percentile(diagnostics, 95) < TARGETS.diagnosticsMs &&
      peakMegabytes < TARGETS.megabytes,
  };
}

interface Timings {
  first: number;
  readonly completion: number[];
  readonly diagnostics: number[];
}

/** Diagnostics are timed on valid text, where every check runs, and completion straight after a keystroke. */
async function typeInto(directory: string, executable: string, env: Environment, timings: Timings): Promise<void> {
  const server = spawn(executable, ["lsp"], { env, stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const uri = pathToFileURL(join(directory, "main.hcl")).href;
  const start = { line: LINES / 2, character: 0 };
  let [version, end] = [0, start];
  const published = (): Promise<PublishDiagnosticsParams> =>
    new Promise((resolve) => {
      connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => {
        if (params.uri === uri && params.version === version) resolve(params);
      });
    });
  /** Replaces what was typed last, and gives the cursor's place. */
  const type = (text: string): typeof start => {
    const contentChanges = [{ range: { start, end }, text: `${text}\n` }];
    void connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version: ++version },
      contentChanges,
    });
    const lines = text.split("\n");
    end = { line: start.line + lines.length, character: 0 };
    return { line: end.line - 1, character: lines.at(-1)?.length ?? 0 };
  };
  const timed = async (work: () => Promise<boolean>): Promise<number> => {
    const began = performance.now();
    if (!(await work())) throw new Error(`The server's answer to edit ${version} is wrong.`);
    return performance.now() - began;
  };
  const isValid = async (): Promise<boolean> => (await published()).diagnostics.length === 0;

  connection.listen();
  try {
    timings.first = await timed(async () => {
      const capabilities = { textDocument: { completion: { completionItem: { snippetSupport: true } } } };
      await connection.sendRequest("initialize", { rootUri: pathToFileURL(directory).href, capabilities });
      const textDocument = { uri, languageId: "hcl", version, text: SECTIONS.join("") };
      void connection.sendNotification("textDocument/didOpen", { textDocument });
      return isValid();
    });
    for (let edit = 0; edit < EDITS; edit++) {
      const [text = "", offered] = UNFINISHED[edit % UNFINISHED.length] ?? [];
      type(text.slice(0, -1));
      await published();
      const checked = published();
      const completes = async (): Promise<boolean> => {
        const place = { textDocument: { uri }, position: type(text) };
        const items: CompletionItem[] = await connection.sendRequest("textDocument/completion", place);
        return items.some(({ label }) => label === offered);
      };
      timings.completion.push(await timed(completes));
      await checked;
      const checks = (): Promise<boolean> => {
        type(`${HEADER}  setting0_name = "edit ${edit}"\n}`);
        return isValid();
      };
      timings.diagnostics.push(await timed(checks));
    }
  } finally {
    server.stdin.end();
    await once(server, "exit");
  }
}

function percentile(all: readonly number[], percent: number): number {
  return all.toSorted((a, b) => a - b)[Math.ceil((all.length * percent) / 100) - 1] ?? Number.NaN;
}
