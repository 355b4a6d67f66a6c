import type { Arguments } from "../../../config/model.ts";
import type { Range } from "../../../syntax/source.ts";

/** Where a message about an argument points: at its value, its first block, or the body that lacks it. */
export function rangeOfArgument({ attributes, blocks, range }: Arguments, name: string): Range {
  return attributes.get(name)?.expression.range ?? blocks.find((block) => block.name === name)?.nameRange ?? range;
}
