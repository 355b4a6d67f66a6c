// The inputs of a resource, a data source, a provider or a method. PCL has no nested blocks: they become objects.
import type { ArgumentBlock, Arguments } from "../../config/model.ts";
import { type BlockForm, blockFormOf } from "../../schema/blocks.ts";
import { blocksByName } from "../../schema/check-arguments.ts";
import { ANY_SHAPE, type ObjectShape } from "../../schema/shape.ts";
import { type Range, spanning } from "../../syntax/source.ts";
import { listShape } from "../from-pcl/shapes.ts";
import { closeLoop, concatenated, openLoop } from "./access.ts";
import { type Code, callCode, lineOf, listCode, type Member, objectCode, recordCode } from "./code.ts";
import { convert } from "./expressions.ts";
import { counterpart, withOwnKeys } from "./fit.ts";
import { convertCollection } from "./repetition.ts";
import { commented, commentsAbove, type Scope, withSymbol } from "./scope.ts";
import { addLocal } from "./values.ts";

/** Converts a block's arguments to PCL, in source order. `ignore` are the names that are options and not inputs. */
export function convertArguments(
  body: Arguments,
  inputs: ObjectShape,
  scope: Scope,
  ignore?: ReadonlySet<string>,
): Member[] {
  const members: (Member & { range: Range })[] = [];
  const blocks = blocksByName(body);
  for (const { name, nameRange, expression } of body.attributes.values()) {
    if (ignore?.has(name) || blocks.has(name)) continue;
    const { pulumiName = name, shape = ANY_SHAPE } = counterpart(inputs, name) ?? {};
    const range = spanning(nameRange, expression.range);
    const decorate = (line: string): string => commented(scope, range, line);
    members.push({ name, pulumiName, range, decorate, value: convert(expression, scope, shape) });
  }
  for (const [name, group] of blocks) {
    const property = inputs.properties.get(name);
    const form = property && blockFormOf(property.shape);
    if (!property || !form) throw new Error(`The block ${name} was not checked`);
    // JSON gives as an attribute those blocks that hold nothing dynamic.
    const inJson = body.attributes.get(name)?.expression;
    const earlier = inJson ? [convert(inJson, scope, listShape(form.content))] : [];
    const range = startOf(group[0]);
    const decorate = (line: string): string => commentsAbove(scope, range) + line;
    members.push({
      name,
      pulumiName: property.pulumiName,
      range,
      decorate,
      value: convertBlocks(group, form, earlier, scope),
    });
  }
  return members.sort((a, b) => (a.range.file === b.range.file ? a.range.start - b.range.start : 0));
}

export function linesOf(members: readonly Member[]): string[] {
  return members.map(
    ({ pulumiName, value, decorate }) => decorate?.(lineOf(pulumiName, value)) ?? lineOf(pulumiName, value),
  );
}

function convertBlocks(
  blocks: readonly ArgumentBlock[],
  form: BlockForm,
  earlier: readonly Code[],
  scope: Scope,
): Code {
  const contentOf = ({ body }: ArgumentBlock, inner: Scope): Code =>
    objectCode(convertArguments(body, form.content, inner));
  if (form.nesting === "keyed") {
    return recordCode(blocks.map((block) => [block.labels[0]?.value ?? "", contentOf(block, scope)]));
  }
  // Joining lists repeats each of them, so one that needs nothing from around it becomes a variable.
  const named = ({ name, nameRange }: ArgumentBlock, list: Code): Code =>
    list.items || blocks.length === 1 || scope.symbols.size > 0
      ? list
      : addLocal(scope.module.names.claim(`${name}_blocks`), list, nameRange, scope);
  const list =
    blocks.some(({ dynamic }) => dynamic) || earlier.length > 0
      ? concatenated([...earlier, ...blocks.map((block) => named(block, instancesOf(block, scope, contentOf)))], scope)
      : listCode(
          blocks.map((block) => contentOf(block, scope)),
          blocks.length > 1 ? withComments(blocks, scope) : undefined,
        );
  if (form.nesting === "many") return list;
  return (list.items?.length === 1 && list.items[0]) || callCode("singleOrNone", [list], form.content);
}

/** Those above the first block go above the whole argument. */
function withComments(blocks: readonly ArgumentBlock[], scope: Scope): (line: string, index: number) => string {
  return (line, index) => {
    const block = index > 0 ? blocks[index] : undefined;
    return (block ? commentsAbove(scope, startOf(block)).replace(/^\n/, "") : "") + line;
  };
}

function instancesOf(
  block: ArgumentBlock,
  scope: Scope,
  contentOf: (block: ArgumentBlock, scope: Scope) => Code,
): Code {
  if (!block.dynamic) return listCode([contentOf(block, scope)]);
  const { forEach, iterator } = block.dynamic;
  const loop = openLoop(withOwnKeys(convertCollection(forEach, scope), scope, forEach.range), scope, iterator);
  const inner = withSymbol(loop.scope, iterator, recordCode(Object.entries({ key: loop.key, value: loop.value })));
  return closeLoop(loop, { value: contentOf(block, inner) });
}

/** A dynamic block's name is its label, so it starts at the word before that. */
function startOf({ nameRange, dynamic }: ArgumentBlock): Range {
  const start = dynamic ? nameRange.file.text.lastIndexOf("dynamic", nameRange.start) : -1;
  return start < 0 ? nameRange : { ...nameRange, start };
}
