import type { Reference } from "../../eval/scope.ts";
import type { Block } from "../../syntax/tree.ts";
import { type BlockSchema, definitionOf, readContent } from "../content.ts";
import type { Condition } from "../model.ts";
import type { Place, Reader } from "../reader.ts";

export const CONDITION: BlockSchema = { required: ["condition", "error_message"] };

/** Reads `precondition`, `postcondition` or `assert` blocks, or the `validation` blocks of the named variable. */
export function readConditions(blocks: readonly Block[], place: Place, reader: Reader, variable?: string): Condition[] {
  const isSubject = (reference: Reference): boolean =>
    variable === undefined || (reference.kind === "variable" && reference.name === variable);
  return blocks.flatMap((block) => {
    const { attributes } = readContent(definitionOf(block), CONDITION, reader.diagnostics);
    const condition = attributes.get("condition")?.expression;
    const errorMessage = reader.expression(attributes.get("error_message"), place);
    if (!condition) return [];
    if (!reader.site(condition, place).references.some(isSubject)) {
      const subject = variable === undefined ? "something in the program" : `var.${variable}`;
      const detail = `The condition must refer to ${subject}, or it checks nothing.`;
      reader.error(`Invalid ${block.type} condition`, detail, condition.range);
      return [];
    }
    return errorMessage ? [{ condition, errorMessage }] : [];
  });
}
