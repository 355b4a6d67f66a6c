// The requests that concern the whole workspace. They read it when they are made, and keep none of it.

import { type Stats, statSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { ParsedFile } from "../../config/files.ts";
import { realPath } from "../workspace/documents.ts";
import { kindOfFile } from "../workspace/file-kind.ts";
import { Modules } from "../workspace/modules.ts";
import { directoryOf, type ModuleNode, type Program } from "../workspace/program.ts";
import type { FileView } from "../workspace/view.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { occurrencesInFile } from "./in-file.ts";
import { occurrencesIn } from "./occurrences.ts";
import { isSameTarget, type Occurrence, type Target } from "./target.ts";

/** A relative path in quotes, up to where it is computed. */
const LOCAL_PATH = /"(\.\.?(?:[/\\][^"$\n]*)?)("|\$\{)/g;
const MODULE_BLOCK = /\bmodule(?:[ \t]*"|[ \t]+[\w-]+[ \t]*\{)/;
const COMPUTED_SOURCE = /\bsource"?\s*[=:]\s*(?:[^"\s]|"\$\{)/;

export interface Search {
  /** Each once. */
  readonly occurrences: readonly Occurrence[];
  /** One of those that stands for something else too, as a test file's variable does for each module that it runs. */
  readonly shared: Occurrence | undefined;
  /** The programs that the target's module is part of. */
  readonly programs: readonly Program[];
  /** That module and those that call it, each once. */
  readonly nodes: readonly ModuleNode[];
  /** All that were looked through. */
  readonly files: readonly ParsedFile[];
}

/** Our files in some directories and below, but for hidden ones and `node_modules`, and those that are open. */
export async function filesUnder({ documents }: Workspace, roots: readonly string[]): Promise<string[]> {
  const files = new Set(documents.paths.filter(kindOfFile));
  const directories = new Set(roots);
  for (const directory of directories) {
    for (const entry of await readdir(directory, { withFileTypes: true }).catch(() => [])) {
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      const path = join(directory, entry.name);
      if (entry.isDirectory()) directories.add(path);
      else if (kindOfFile(path) && (entry.isFile() || statOf(path)?.isFile())) files.add(path);
    }
  }
  return [...files];
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export async function textOfFile({ documents }: Workspace, path: string): Promise<string> {
  return documents.get(path)?.getText() ?? (await readFile(path, "utf8").catch(() => ""));
}

/** Finds a target in its module, in that module's tfvars and test files, and in every module that calls it. */
export async function search(workspace: Workspace, { program }: FileView, target: Target): Promise<Search> {
  const home = directoryOf(target.node);
  const isPrivate = target.kind === "local";
  const roots = isPrivate ? [] : [...workspace.documents.folders, program.settings.projectDirectory];
  const files = await filesUnder(workspace, [...roots, home]);
  const programs = [program];
  const nodes = new Map(program.nodes.toReversed().map((node) => [directoryOf(node), node]));
  const modules = new Modules();
  for (const directory of isPrivate ? [] : await possibleCallers(workspace, files, home)) {
    if (nodes.has(directory)) continue;
    const caller = await workspace.programAt(directory, modules);
    if (!caller.nodes.some((node) => directoryOf(node) === home)) continue;
    programs.push(caller);
    for (const node of caller.nodes) if (!nodes.has(directoryOf(node))) nodes.set(directoryOf(node), node);
  }
  const reachesHome = (node: ModuleNode): boolean =>
    directoryOf(node) === home || (!isPrivate && [...node.children.values()].some(reachesHome));
  for (const [directory, node] of nodes) if (!reachesHome(node)) nodes.delete(directory);
  const all = [...nodes.values()].flatMap(occurrencesIn);
  const read = [...nodes.values()].flatMap(({ loaded }) => loaded.files);
  for (const path of files.filter((each) => kindOfFile(each) !== "program")) {
    const isNear = nodes.has(workspace.moduleDirectoryOf(path) ?? "");
    const mayRun =
      !isNear && kindOfFile(path) === "test" && (await textOfFile(workspace, path)).includes(basename(home));
    const view = (isNear || mayRun) && (await workspace.view(path));
    if (!view) continue;
    read.push(view.file);
    all.push(...occurrencesInFile(view));
  }
  const found = all.filter((each) => isSameTarget(each.target, target));
  const distinct = new Map(found.map((each) => [placeKey(each), each]));
  const shared = all.find((each) => distinct.has(placeKey(each)) && !isSameTarget(each.target, target));
  return { occurrences: [...distinct.values()], shared, programs, nodes: [...nodes.values()], files: read };
}

function placeKey({ range }: Occurrence): string {
  return `${range.file.path} ${range.start}`;
}

/** Goes by the text alone, so that only these need be parsed. The callers of a caller are among them. */
async function possibleCallers(workspace: Workspace, files: readonly string[], called: string): Promise<string[]> {
  const mentions: { readonly from: string; readonly leadsTo: (directory: string) => boolean }[] = [];
  for (const path of files.filter((each) => kindOfFile(each) === "program")) {
    const text = await textOfFile(workspace, path);
    const from = dirname(path);
    if (!MODULE_BLOCK.test(text)) continue;
    if (COMPUTED_SOURCE.test(text)) mentions.push({ from, leadsTo: () => true });
    for (const [, written = "", end] of text.matchAll(LOCAL_PATH)) {
      const start = realPath(resolve(from, written.replaceAll("\\", "/")));
      mentions.push({
        from,
        leadsTo: (directory) => (end === '"' ? directory === start : directory.startsWith(start)),
      });
    }
  }
  const found = new Set([called]);
  for (const directory of found) for (const { from, leadsTo } of mentions) if (leadsTo(directory)) found.add(from);
  return [...found].reverse();
}
