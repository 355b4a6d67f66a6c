import type { Diagnostic } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { type BlockSchema, type Content, readContent, singleBlock } from "../content.ts";
import { duplicate } from "../definitions.ts";
import type { Output, Variable } from "../model.ts";
import type { Reader } from "../reader.ts";

const OPTIONS: BlockSchema = { attributes: ["name"] };

/** The `pulumi { name = "…" }` of a variable or an output: its name outside the program, which may be any text. */
export function readLogicalName(content: Content, reader: Reader): string | undefined {
  const definition = singleBlock(content, "pulumi", reader.diagnostics);
  const name = definition && reader.text(readContent(definition, OPTIONS, reader.diagnostics).attributes.get("name"));
  if (name?.value === "") reader.error("Invalid name", "The name cannot be empty.", name.range);
  return name?.value;
}

export function checkLogicalNames(
  kind: string,
  declarations: Iterable<Variable | Output>,
  diagnostics: Diagnostic[],
): void {
  const seen = new Map<string, Range>();
  for (const { name, logicalName = name, range } of declarations) {
    const first = seen.get(logicalName);
    if (first) diagnostics.push(duplicate(`${kind} name "${logicalName}"`, range, first));
    else seen.set(logicalName, range);
  }
}
