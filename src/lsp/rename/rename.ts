import { sep } from "node:path";
import { isBroken } from "../../config/files.ts";
import { loadOffline } from "../../runtime/inspect.ts";
import { pulumiHome } from "../../sources/home.ts";
import { isIdentifier } from "../../syntax/characters.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { occurrenceAt } from "../symbols/in-file.ts";
import { occurrencesIn, outputReads } from "../symbols/occurrences.ts";
import { type Search, search } from "../symbols/search.ts";
import { isSameTarget, labelOf, type Occurrence, ownNameOf, type Target } from "../symbols/target.ts";
import type { Edit } from "../workspace/documents.ts";
import { withEdits } from "../workspace/documents.ts";
import { directoryOf, type ModuleNode, type Program } from "../workspace/program.ts";
import type { FileView } from "../workspace/view.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { recordMove } from "./moved-block.ts";
import { Refusal } from "./refusal.ts";
import { renameConfigKey } from "./stack-config.ts";

export interface Renaming {
  readonly edits: readonly Edit[];
  /** What lies outside the files, and so is left to the user. */
  readonly notice?: string;
}

/** Throws a `Refusal` unless the cursor is on a name that can be renamed. */
export function renamable(view: FileView, offset: number): Occurrence {
  const found = occurrenceAt(view, offset);
  if (!found) throw new Refusal("Only a variable, a local, an output, a resource or a module can be renamed");
  const { target } = found;
  if (!isDeclared(target)) throw new Refusal(`${labelOf(target)} is not declared`);
  const directory = directoryOf(target.node);
  const isCached =
    directory.startsWith(pulumiHome(view.program.settings.environment) + sep) ||
    directory.split(sep).includes(".terraform");
  if (target.node.isRemote || isCached)
    throw new Refusal(`${labelOf(target)} belongs to a remote module. Rename it at its source`);
  return found;
}

/** Throws a `Refusal` where it cannot be sure that the program will mean the same afterwards. */
export async function rename(workspace: Workspace, view: FileView, offset: number, name: string): Promise<Renaming> {
  const { target } = renamable(view, offset);
  const former = ownNameOf(target);
  if (name === former) return { edits: [] };
  if (!isIdentifier(name))
    throw new Refusal(`"${name}" is not a name. Use letters, digits, underscores and dashes, and start with a letter`);
  const renamed = { ...target, name: target.name.slice(0, -former.length) + name };
  if (isDeclared(renamed)) throw new Refusal(`${labelOf(renamed)} is already declared`);

  const found = await search(workspace, view, target);
  refuseIfUnsure(found, target);
  const edits = [
    ...found.occurrences.filter(({ role }) => role !== "history").map(({ range }) => ({ range, text: name })),
    ...recordMove(target, renamed),
  ];
  for (const program of found.programs) await refuseIfBroken(program, edits);

  const { variables, outputs } = target.node.loaded.module;
  const { settings, root } = view.program;
  if (!settings.isProgram || directoryOf(root) !== directoryOf(target.node)) return { edits };
  if (target.kind === "output" && outputs.get(former)?.logicalName === undefined) {
    return { edits, notice: `The stack's output "${former}" becomes "${name}". Rename it in the stacks that read it.` };
  }
  if (target.kind !== "variable") return { edits };
  const isKey = variables.get(former)?.logicalName === undefined;
  const keys = isKey ? await renameConfigKey(workspace, settings.projectDirectory, former, name) : [];
  return {
    edits: [...edits, ...keys],
    notice: `If TF_VAR_${former} or an ESC environment sets this variable, rename it there too.`,
  };
}

function isDeclared(target: Target): boolean {
  return occurrencesIn(target.node).some((each) => each.role === "declaration" && isSameTarget(each.target, target));
}

function refuseIfUnsure({ nodes, files, shared }: Search, target: Target): void {
  if (shared) throw new Refusal("One name also stands for something of another module", shared.range);
  const broken = files.find(isBroken);
  if (broken) throw new Refusal(`${broken.source.name} has a syntax error, which may hide a use. Mend it first`);
  for (const node of nodes) {
    const isHome = (other: ModuleNode | undefined): boolean =>
      other !== undefined && directoryOf(other) === directoryOf(target.node);
    const reads = target.kind === "output" ? outputReads(node, node.loaded.sites) : [];
    const whole = reads.find(({ call, output }) => output === undefined && isHome(node.children.get(call)));
    if (whole) {
      throw new Refusal(
        `All the outputs of module.${whole.call} are passed on together, so their uses cannot be followed`,
        whole.range,
      );
    }
    // Stacks that have seen the move and stacks that have not would need different addresses there.
    for (const { from, destroy, range } of target.kind === "module" ? node.loaded.module.removals : []) {
      let at: ModuleNode | undefined = node;
      for (const step of destroy ? [] : from.modules) {
        if (isHome(at) && step.name === target.name) {
          throw new Refusal(
            "A removed block protects something inside this module. Delete it once every stack has forgotten that",
            range,
          );
        }
        at = at?.children.get(step.name);
      }
    }
  }
}

/** Loads a program as it would be after the edits. That finds a reserved name, or a clash with a `moved` block. */
async function refuseIfBroken({ settings }: Program, edits: readonly Edit[]): Promise<void> {
  const { unsaved = new Map<string, string>() } = settings;
  const errorsIn = async (files: typeof settings.unsaved): Promise<Diagnostic[]> =>
    (await loadOffline({ ...settings, unsaved: files })).diagnostics.filter(({ severity }) => severity === "error");
  const known = (await errorsIn(unsaved)).map(({ summary }) => summary);
  for (const { summary, detail } of await errorsIn(new Map([...unsaved, ...withEdits(edits)]))) {
    if (!known.includes(summary)) throw new Refusal(`The new name would cause an error: ${detail}`);
    known.splice(known.indexOf(summary), 1);
  }
}
