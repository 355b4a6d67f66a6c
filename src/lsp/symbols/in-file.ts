import { readReference } from "../../eval/read-reference.ts";
import { visitFreeNames } from "../../eval/references.ts";
import type { Range } from "../../syntax/source.ts";
import { asWritten } from "../../syntax/static.ts";
import type { Attribute, Block, Expression, Identifier, SplatStep } from "../../syntax/tree.ts";
import { touches } from "../workspace/documents.ts";
import type { ModuleNode } from "../workspace/program.ts";
import { itemsOf } from "../workspace/test-files.ts";
import type { FileView } from "../workspace/view.ts";
import {
  occurrencesIn,
  occurrencesInAddress,
  occurrencesInValues,
  occurrencesOfRead,
  occurrencesOfReference,
} from "./occurrences.ts";
import { outputReadsIn } from "./output-reads.ts";
import { type Occurrence, occurrence } from "./target.ts";

export function occurrenceAt(view: FileView, offset: number): Occurrence | undefined {
  const all = occurrencesInFile(view);
  return all.find(({ range }) => touches(range, offset)) ?? all.find(({ written }) => touches(written, offset));
}

export function occurrencesInFile(view: FileView): Occurrence[] {
  const { kind, file, node, runs } = view;
  if (kind === "program") return occurrencesIn(node).filter(({ range }) => range.file.path === file.source.path);
  if (kind === "tfvars") return occurrencesInValues(node, file);
  return itemsOf(file).blocks.flatMap((block) => {
    const run = runs.find((each) => each.block.range.start === block.range.start);
    return inTestBlock(view, block, run ? run.module?.node : node, run === undefined);
  });
}

/** `node` is the module that the block is about. */
function inTestBlock(view: FileView, block: Block, node: ModuleNode | undefined, isOutsideRuns: boolean): Occurrence[] {
  const { attributes, blocks } = itemsOf(block);
  const [label] = block.labels;
  const declared = block.type === "variable" && label ? fileVariable(view, label.text, label.range) : [];
  const set = (block.type === "variables" ? [...attributes.values()] : []).flatMap(({ name, nameRange }) =>
    isOutsideRuns
      ? fileVariable(view, name, nameRange)
      : node
        ? occurrence({ node, kind: "variable", name }, nameRange)
        : [],
  );
  return [
    ...declared,
    ...set,
    ...[...attributes.values()].flatMap((attribute) => inTestArgument(view, block.type, attribute, node)),
    ...blocks.flatMap((inner) => inTestBlock(view, inner, node, isOutsideRuns)),
  ];
}

function inTestArgument(
  view: FileView,
  block: string,
  { name, expression }: Attribute,
  node: ModuleNode | undefined,
): Occurrence[] {
  const items = expression.kind === "tuple" ? expression.items : [expression];
  if (block === "plan_options" || (block.startsWith("override_") && name === "target")) {
    return node ? items.flatMap((item) => occurrencesInAddress(node, item, "use")) : [];
  }
  const expressions = block === "run" ? items.map(asWritten) : [expression];
  return expressions.flatMap((each) => inTestExpression(view, each, node, block === "assert" || block === "run"));
}

/** In an assertion, `var` is the module's. Elsewhere it is what the file is given. */
function inTestExpression(
  view: FileView,
  expression: Expression,
  node: ModuleNode | undefined,
  isInModule: boolean,
): Occurrence[] {
  const found = node ? outputReadsIn(node, expression, []).flatMap((read) => occurrencesOfRead(node, read)) : [];
  const onName = (root: Identifier, steps: readonly SplatStep[]): void => {
    const [first, second] = steps;
    const { reference } = readReference(root, steps) ?? {};
    if (!reference || first?.kind !== "attribute") return;
    if (root.name === "run") {
      const ran = view.runs.find(({ block }) => block.labels[0]?.text === first.name)?.module?.node;
      if (ran && second?.kind === "attribute")
        found.push(occurrence({ node: ran, kind: "output", name: second.name }, second.range));
    } else if (root.name === "var" && !(isInModule && node?.loaded.module.variables.has(first.name))) {
      found.push(...fileVariable(view, first.name, first.range));
    } else if (node && root.name === "output") {
      found.push(occurrence({ node, kind: "output", name: first.name }, first.range));
    } else if (node) {
      found.push(...occurrencesOfReference(node, reference));
    }
  };
  visitFreeNames(expression, [], { onName, diagnostics: [] });
  return found;
}

/** It goes to each module that the file runs, if that declares it. */
function fileVariable({ node, runs }: FileView, name: string, range: Range): Occurrence[] {
  return [...new Set([node, ...runs.flatMap(({ module }) => module?.node ?? [])])]
    .filter(({ loaded }) => loaded.module.variables.has(name))
    .map((each) => occurrence({ node: each, kind: "variable", name }, range));
}
