import { dirname, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as lsp from "vscode-languageserver";
import { isBroken, startOf } from "../config/files.ts";
import { warnIfDeprecated } from "../config/root-values.ts";
import { evaluateValueOf } from "../config/secrets.ts";
import { undeclaredValue } from "../config/tfvars.ts";
import { prepareVariable } from "../config/variables.ts";
import { validateModule } from "../runtime/validate.ts";
import { readAttributes } from "../syntax/body.ts";
import { collectThrown, type Diagnostic } from "../syntax/diagnostic.ts";
import { parseFile } from "../syntax/parse.ts";
import type { Range } from "../syntax/source.ts";
import { limitedSuggestions } from "../syntax/suggest.ts";
import { validateTests } from "../testing/validate.ts";
import { remembered } from "../values/memoize.ts";
import { protocolRange } from "./workspace/documents.ts";
import { kindOfFile } from "./workspace/file-kind.ts";
import { directoryOf } from "./workspace/program.ts";
import type { FileView } from "./workspace/view.ts";
import type { Workspace } from "./workspace/workspace.ts";

/** Lets the request that follows a keystroke go first, and takes a burst of changes as one. */
const DELAY_MS = 15;

type Placed = Diagnostic & { readonly range: Range };

interface Findings {
  /** The directories of all that was read for them. */
  readonly directories: ReadonlySet<string>;
  /** The open files that they are for. */
  readonly paths: readonly string[];
  readonly diagnostics: readonly Placed[];
}

/**
 * Keeps the editor's diagnostics up to date. One check runs at a time, and only for the programs that a change is in.
 */
export class Diagnostics {
  readonly #workspace: Workspace;
  readonly #send: (params: lsp.PublishDiagnosticsParams) => void;
  /** By root module. */
  readonly #findings = new Map<string, Findings>();
  readonly #changed = new Set<string>();
  /** By path, what was last sent for each file that has any. */
  #sent = new Map<string, string>();
  #isScheduled = false;
  #urgent: Promise<unknown> | undefined;

  constructor(workspace: Workspace, send: (params: lsp.PublishDiagnosticsParams) => void) {
    this.#workspace = workspace;
    this.#send = send;
  }

  changed(paths: readonly string[]): void {
    for (const path of paths) this.#changed.add(path);
    if (this.#isScheduled || this.#changed.size === 0) return;
    this.#isScheduled = true;
    setTimeout(async () => {
      await this.#urgent;
      await this.#workspace.libraries.use(() => this.#update()).catch(this.#workspace.surroundings.report);
      this.#isScheduled = false;
      this.changed([]);
    }, DELAY_MS);
  }

  /** Starts no check before this answer has been sent, since a check would hold it up. */
  giveWayTo(answer: Promise<unknown>): void {
    const sent = (): Promise<void> => sleep(1);
    this.#urgent = answer.then(sent, sent);
  }

  async #update(): Promise<void> {
    const { documents, surroundings } = this.#workspace;
    const changed = new Set(this.#changed);
    this.#changed.clear();
    const versions = new Map(documents.paths.map((path) => [path, documents.get(path)?.version]));
    const directories = Array.from(changed, (path) => dirname(path));
    for (const [root, findings] of this.#findings) {
      if (directories.some((directory) => findings.directories.has(directory))) this.#findings.delete(root);
    }
    const settled = new Set([...this.#findings.values()].flatMap(({ paths }) => paths));
    const byRoot = new Map<string, FileView[]>();
    for (const path of documents.paths.filter((each) => !settled.has(each))) {
      const view = await this.#workspace.view(path).catch(surroundings.report);
      if (view) remembered(byRoot, directoryOf(view.program.root), () => []).push(view);
    }
    for (const [root, views] of byRoot) {
      for (const path of this.#findings.get(root)?.paths ?? []) {
        const unchanged = await this.#workspace.view(path);
        if (unchanged) views.push(unchanged);
      }
      const findings = await check(views).catch(surroundings.report);
      if (findings) this.#findings.set(root, findings);
    }
    this.#publish(changed, versions);
  }

  #publish(changed: ReadonlySet<string>, versions: ReadonlyMap<string, number | undefined>): void {
    const byPath = new Map<string, Map<string, lsp.Diagnostic>>();
    for (const diagnostic of [...this.#findings.values()].flatMap(({ diagnostics }) => diagnostics)) {
      const converted = protocolDiagnostic(diagnostic);
      remembered(byPath, diagnostic.range.file.path ?? "", () => new Map()).set(JSON.stringify(converted), converted);
    }
    const before = this.#sent;
    this.#sent = new Map(Array.from(byPath, ([path, found]) => [path, [...found.keys()].join()]));
    const edited = [...changed].filter((path) => versions.has(path) && kindOfFile(path));
    for (const path of new Set([...before.keys(), ...byPath.keys(), ...edited])) {
      if (!changed.has(path) && before.get(path) === this.#sent.get(path)) continue;
      const diagnostics = [...(byPath.get(path)?.values() ?? [])];
      this.#send({ uri: this.#workspace.documents.uriOf(path), version: versions.get(path), diagnostics });
    }
  }
}

/** The views are of one program. */
async function check(views: readonly FileView[]): Promise<Findings | undefined> {
  const [first] = views;
  if (!first) return undefined;
  const { settings, nodes, root } = first.program;
  const found: Diagnostic[] = [];
  try {
    if (root.loaded.hasFiles) found.push(...(await validateModule(settings)));
    const tests = new Map(
      views.filter(({ kind }) => kind === "test").map((view) => [dirname(view.file.source.path ?? ""), view.node]),
    );
    for (const [directory, node] of tests) {
      const programDirectory = directoryOf(node);
      found.push(...(await validateTests({ ...settings, programDirectory }, relative(programDirectory, directory))));
    }
  } catch (cause) {
    collectThrown(cause, found);
  }
  const paths = views.map(({ file }) => file.source.path ?? "");
  const values = views.filter(({ kind }) => kind === "tfvars");
  const ofValues = values.flatMap(checkValues);
  // What has no place of its own is shown at the top of an open file.
  const top = startOf((views.find(({ kind }) => kind === "program") ?? first).file.source);
  const ofProgram = found
    .filter(({ range }) => !values.some(({ file }) => file.source.path === range?.file.path))
    .filter(({ range, detail }) => range || !ofValues.some((each) => each.detail === detail))
    .map((each) => ({ ...each, range: each.range?.file.path === undefined ? top : each.range }));
  const run = views.flatMap(({ runs }) => runs.flatMap(({ module }) => module?.node ?? []));
  const directories = new Set([...[...nodes, ...run].map(directoryOf), ...paths.map((path) => dirname(path))]);
  return { directories, paths, diagnostics: [...ofProgram, ...ofValues] };
}

/**
 * `validate` reads only the tfvars files that a run reads. This takes an open one of any name through the same steps.
 */
function checkValues({ file, node: { loaded } }: FileView): Placed[] {
  const { variables } = loaded.module;
  const found: Diagnostic[] = [];
  const suggest = limitedSuggestions();
  if (isBroken(file)) found.push(...parseFile({ ...file.source, secret: true }).diagnostics);
  for (const { name, nameRange, expression } of isBroken(file) ? [] : readAttributes(file.body, found).values()) {
    const variable = variables.get(name);
    if (variable) {
      const value = evaluateValueOf(name, expression, true, found);
      if (!loaded.hasErrors) prepareVariable(variable, value, expression.range, found);
      if (value.kind !== "null") warnIfDeprecated(variable, nameRange, found);
    } else if (loaded.hasFiles && loaded.isComplete) {
      found.push({ ...undeclaredValue(file, name, suggest(name, variables.keys())), range: nameRange });
    }
  }
  return found.map((each) => ({ ...each, range: each.range ?? startOf(file.source) }));
}

function protocolDiagnostic({ severity, summary, detail, hint, range }: Placed): lsp.Diagnostic {
  return {
    range: protocolRange(range),
    severity: severity === "error" ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: "pulumi-hcl",
    message: `${summary}: ${detail}${hint === undefined ? "" : `\n${hint}`}`,
  };
}
