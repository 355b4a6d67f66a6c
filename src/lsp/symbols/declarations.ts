import { CHECK } from "../../config/blocks/check.ts";
import { blocksOf, readContent } from "../../config/content.ts";
import { FILE } from "../../config/definitions.ts";
import type { ParsedFile } from "../../config/files.ts";
import { readAttributes } from "../../syntax/body.ts";
import type { Range } from "../../syntax/source.ts";
import type { Block } from "../../syntax/tree.ts";
import { addressOf, isMode } from "../cursor/types.ts";
import type { Target } from "./target.ts";

export interface Declaration extends Omit<Target, "node"> {
  readonly nameRange: Range;
  /** All of the block, or of the local. */
  readonly range: Range;
}

export function topLevelBlocks({ body }: ParsedFile): readonly Block[] {
  return readContent({ bodies: [body] }, FILE, []).blocks;
}

/** What one top-level block declares. */
export function declarationsOf({ type, labels, body, range }: Block): Declaration[] {
  const [first, second] = labels;
  if (type === "check") return blocksOf(readContent({ bodies: [body] }, CHECK, []), "data").flatMap(declarationsOf);
  if (type === "locals") {
    return Array.from(readAttributes(body, []).values(), (local) => ({ ...local, kind: "local" }));
  }
  if (isMode(type) && first && second) {
    return [{ kind: "resource", name: addressOf(type, first.text, second.text), nameRange: second.range, range }];
  }
  const isNamed = type === "variable" || type === "output" || type === "module";
  return isNamed && first ? [{ kind: type, name: first.text, nameRange: first.range, range }] : [];
}
