// Names in state. PCL has one literal name for a block, and makes the rest by rules of its own: `web-0` for an
// instance, `net-web` inside a component. Where that is not the name in HCL, an alias carries a stack over.
import { STRING_SHAPE } from "../../schema/shape.ts";
import type { Expression } from "../../syntax/tree.ts";
import { type Code, literalOf, templateCode } from "./code.ts";
import { convert } from "./expressions.ts";
import type { Repeated } from "./repetition.ts";

export interface Naming {
  /** For `__logicalName`. */
  readonly logicalName: string;
  readonly hclName: Code;
  /** PCL's rules give the name that it has in HCL. */
  readonly isKept: boolean;
}

/** Works out a block's logical name in PCL, and whether that keeps its name in HCL. `option` is its `name` option. */
export function nameBlock(label: string, option: Expression | undefined, repeated: Repeated): Naming {
  const { scope, key } = repeated;
  const { graph, names } = scope.module;
  const owner = graph.caller && { text: names.ownName, shape: STRING_SHAPE };
  const hclName =
    option && option.kind !== "null" ? convert(option, scope, STRING_SHAPE) : defaultName(label, owner, key);
  const stem = stemOf(hclName, owner, key);
  return { logicalName: stem ?? literalOf(hclName) ?? label, hclName, isKept: stem !== undefined };
}

function defaultName(label: string, owner: Code | undefined, key: Code | undefined): Code {
  const quote = key?.shape.kind === "string" ? '"' : "";
  return templateCode([...(owner ? [owner, "."] : []), label, ...(key ? [`[${quote}`, key, `${quote}]`] : [])]);
}

/** The literal name from which PCL's rules make this one. */
function stemOf({ parts = [] }: Code, owner: Code | undefined, key: Code | undefined): string | undefined {
  const text = parts.find((part) => typeof part === "string") ?? "";
  const stem = text.slice(owner ? 1 : 0, key ? -1 : undefined);
  const made = templateCode([...(owner ? [owner, "-"] : []), stem, ...(key ? ["-", key] : [])]);
  return stem !== "" && made.text === templateCode(parts).text ? stem : undefined;
}
