import { CompletionItemKind } from "vscode-languageserver";
import { FIXED_NAMES } from "../../config/checks/references.ts";
import { isIdentifier } from "../../syntax/characters.ts";
import { argumentOf, CursorScope, expressionOf } from "../cursor/cursor-scope.ts";
import { namedParts } from "../cursor/elements.ts";
import { propertiesOf } from "../cursor/expected.ts";
import { type Member, variablesOf } from "../cursor/members.ts";
import { OfflineValues } from "../cursor/offline-values.ts";
import { endsOperand, type Situation, type Word } from "../cursor/situation.ts";
import { typeText } from "../markdown.ts";
import { fileVariablesOf } from "../workspace/test-files.ts";
import type { FileView } from "../workspace/view.ts";
import { attributeSuggestion, named, type Suggestion } from "./suggestion.ts";

const HAVE_SELF: ReadonlySet<string> = new Set(["provisioner", "connection", "postcondition"]);

/** The first words of the references that can be made at the cursor. */
export async function completeRoots(view: FileView, situation: Situation): Promise<Suggestion[]> {
  const values = new OfflineValues(view.program, view.node);
  const symbols = await values.settle(() => [...new CursorScope(values, view.node, situation).symbols.keys()]);
  const roots = referencesAt(view, situation).map(([root = ""]) => root);
  return [...named(symbols, CompletionItemKind.Variable), ...named(roots, CompletionItemKind.Module)];
}

/** What may follow the dot that ends the item at the cursor. */
export function completeAfterDot(view: FileView, situation: Situation): Promise<Suggestion[]> {
  const { node, program, file } = view;
  const { item } = situation.innermost;
  const text = file.source.text.slice(item[chainStart(item)]?.start, item.at(-1)?.start);
  const names = text.split(".").map((name) => name.trim());
  const expression = expressionOf(text);
  const values = new OfflineValues(program, node);
  return values.settle(() => {
    const scope = new CursorScope(values, node, situation);
    const longer = scope.symbols.has(names[0] ?? "") ? [] : referencesAt(view, situation);
    const next = longer.flatMap((path) => (names.every((name, at) => path[at] === name) && path[names.length]) || []);
    if (next.length > 0) {
      return text === "var" && view.kind === "program"
        ? described(variablesOf(node.loaded.module))
        : named(next, CompletionItemKind.Field);
    }
    const properties = propertiesOf(scope.shapeOf(expression));
    if (properties.length > 0) return described(properties);
    const outputs = node.children.get(/^module\.([^.[]+)(\[[^\]]*\])?$/.exec(text)?.[1] ?? "")?.loaded.module.outputs;
    return [...namedParts(scope.subjectOf(expression))]
      .filter(([name]) => isIdentifier(name))
      .map(([name, { type }]) => {
        const { description, deprecated } = outputs?.get(name) ?? {};
        return { ...attributeSuggestion({ name, description, deprecated }), detail: typeText(type) };
      });
  });
}

function described(members: readonly Member[]): Suggestion[] {
  return members.map((member) => attributeSuggestion({ ...member, required: false }));
}

/** Where the operand starts that the last word, a dot, follows. */
function chainStart(item: readonly Word[]): number {
  for (let at = item.length - 2; ; ) {
    const [before, word] = [item[at - 1], item[at]];
    if (before?.type === "." || before?.type === "::") at -= 2;
    else if ((word?.type === "]" || word?.type === ")") && endsOperand(before)) at -= 1;
    else return Math.max(at, 0);
  }
}

/** Each as its names: `["data", "aws_ami", "base"]`. */
function referencesAt({ kind, node, runs, file }: FileView, { blocks, innermost }: Situation): string[][] {
  const { variables, locals, moduleCalls, resources, methodCalls, outputs } = node.loaded.module;
  const { count, each, ...always } = FIXED_NAMES;
  const under = (root: string, names: Iterable<string>): string[][] =>
    Array.from(names, (name) => [root, ...name.split(".")]);
  const earlier = runs.filter(({ block }) => block.range.end < innermost.start);
  const given = [
    ...under("var", [...variables.keys(), ...(kind === "test" ? fileVariablesOf(file).map(({ name }) => name) : [])]),
    ...earlier.flatMap(({ block, module }) =>
      Array.from(module?.node.loaded.module.outputs.keys() ?? [], (name) => ["run", block.labels[0]?.text ?? "", name]),
    ),
  ];
  if (kind === "test" && blocks.some(({ type }) => type === "variables" || type === "provider")) return given;
  return [
    ...given,
    ...under("output", kind === "test" ? outputs.keys() : []),
    ...under("local", locals.keys()),
    ...under("module", moduleCalls.keys()),
    ...under("call", methodCalls.keys()),
    ...Array.from(resources.keys(), (address) => address.split(".")),
    ...Object.entries(always).flatMap(([root, names]) => under(root, names)),
    ...under("count", argumentOf(blocks[0], "count") ? count : []),
    ...under("each", argumentOf(blocks[0], "for_each") ? each : []),
    ...(blocks.some(({ type }) => HAVE_SELF.has(type)) ? [["self"]] : []),
  ];
}
