import { childrenOf } from "../../syntax/children.ts";
import type { Attribute, Block, Body, Expression } from "../../syntax/tree.ts";
import { touches } from "../workspace/documents.ts";

/** The nodes around an offset, outermost first. */
export interface SyntaxAt {
  readonly blocks: readonly Block[];
  readonly attribute: Attribute | undefined;
  readonly expressions: readonly Expression[];
}

/** It finds nothing in JSON. */
export function syntaxAt(file: Body, offset: number): SyntaxAt {
  const at = <Node extends Block | Attribute | Expression>(nodes: readonly Node[]): Node | undefined =>
    nodes.findLast(({ range }) => touches(range, offset));
  const blocks: Block[] = [];
  let attribute: Attribute | undefined;
  for (let body: Body | undefined = file; body?.syntax === "native"; ) {
    attribute = at(body.attributes);
    const block: Block | undefined = at(body.blocks);
    if (block) blocks.push(block);
    body = block?.body;
  }
  const expressions: Expression[] = [];
  for (let node = at(attribute ? [attribute.expression] : []); node; node = at(childrenOf(node)))
    expressions.push(node);
  return { blocks, attribute, expressions };
}

export function headerOf({ type, labels }: Block): { readonly type: string; readonly labels: readonly string[] } {
  return { type, labels: labels.map(({ text }) => text) };
}
