// Stack config can point a `terraform_remote_state` block at a Pulumi stack, once that part of an estate has moved.

import { formatAddress } from "../../../config/instance-address.ts";
import type { ModuleTree } from "../../../config/model.ts";
import { EngineError } from "../../../engine/monitor.ts";
import { readTypeConstraint } from "../../../eval/type-constraint.ts";
import { entriesOf, parseJson, textMember } from "../../../sources/json.ts";
import { type Diagnostic, DiagnosticError, error, warning } from "../../../syntax/diagnostic.ts";
import { parseExpression } from "../../../syntax/parse.ts";
import { didYouMean } from "../../../syntax/suggest.ts";
import { stringValue } from "../../../values/build.ts";
import { tryConvert } from "../../../values/convert.ts";
import { isMapping } from "../../../values/inspect.ts";
import { withMarks } from "../../../values/marking.ts";
import { DYNAMIC, type Type } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { withoutKeys } from "../../core/logical-names.ts";
import type { RunSettings } from "../../core/run-settings.ts";
import { reportAt } from "../../core/site.ts";
import type { ResourceSite } from "../registration/resource-site.ts";

export const READ_STACK_OUTPUTS = "pulumi:pulumi:readStackOutputs";

const KEY = "hcl:remoteStates";
const TYPE = "data.terraform_remote_state";

export interface RemoteStack {
  readonly name: string;
  /** By output. A stack stores no types, so a set would come back as a tuple, which `for_each` refuses. */
  readonly types: ReadonlyMap<string, Type>;
}

/** By address. A block of the root module may go by its name alone. Undefined when the config is no such map. */
function stacksIn(config: RunSettings["config"]): Map<string, RemoteStack> | undefined {
  const written = parseJson(config.get(KEY) ?? "{}");
  if (typeof written !== "object" || written === null || Array.isArray(written)) return undefined;
  const stacks = new Map<string, RemoteStack>();
  for (const [key, entry] of Object.entries(written)) {
    const stack = readEntry(typeof entry === "string" ? { stack: entry } : entry);
    if (!stack) return undefined;
    stacks.set(/^(data|module)\./.test(key) ? key : `${TYPE}.${key}`, stack);
  }
  return stacks;
}

function readEntry(entry: unknown): RemoteStack | undefined {
  const name = textMember(entry, "stack");
  if (!name || Object.keys(entry as object).some((key) => key !== "stack" && key !== "types")) return undefined;
  const problems: Diagnostic[] = [];
  const types = entriesOf(entry, "types").map(([output, text]) => {
    const { expression, diagnostics } = parseExpression({ name: KEY, text: String(text) });
    problems.push(...diagnostics);
    return [output, readTypeConstraint(expression, problems).type] as const;
  });
  return problems.length > 0 ? undefined : { name, types: new Map(types) };
}

/** A misspelt key would leave its block reading a state that nobody updates any more. */
export function checkRemoteStacks(config: RunSettings["config"], tree: ModuleTree, diagnostics: Diagnostic[]): void {
  const stacks = stacksIn(config);
  if (!stacks) {
    const hint = `An entry is a stack's name, or has "stack" and "types". Set one with: pulumi config set --path ${KEY}.NAME ORGANIZATION/PROJECT/STACK`;
    diagnostics.push(
      error("Invalid config", `${KEY} must map terraform_remote_state blocks to stacks.`, undefined, hint),
    );
  }
  const blocks = stacks?.size ? blocksIn(tree) : [];
  for (const address of stacks?.keys() ?? []) {
    if (blocks.includes(withoutKeys(address))) continue;
    const hint = didYouMean(address, blocks) ?? "Remove the entry if the block is gone.";
    diagnostics.push(
      error("Invalid config", `${KEY} names ${address}, but the program has no such block.`, undefined, hint),
    );
  }
}

function blocksIn({ module, path, children }: ModuleTree): string[] {
  const prefix = path.map((name) => `module.${name}.`).join("");
  const own = [...module.resources.keys()].filter((address) => address.startsWith(`${TYPE}.`));
  return [...own.map((address) => prefix + address), ...[...children.values()].flatMap(blocksIn)];
}

/** The stack that an instance reads. A step with no key stands for all its instances, and the most exact entry wins. */
export function stackFor({ instance: { run }, address }: ResourceSite): RemoteStack | undefined {
  if (run.program.componentName !== undefined) return undefined;
  const stacks = stacksIn(run.settings.config);
  if (!stacks?.size) return undefined;
  let spellings = [""];
  for (const step of address) {
    const forms = [formatAddress([step]), formatAddress([{ ...step, key: undefined }])];
    spellings = spellings.flatMap((start) => forms.map((form) => (start === "" ? form : `${start}.${form}`)));
  }
  return spellings.map((spelling) => stacks.get(spelling)).find(Boolean);
}

/** A stack reference would do the same, but leave a resource in state that the program does not declare. */
export async function readStackOutputs(
  site: ResourceSite,
  { name: stack, types }: RemoteStack,
): Promise<ReadonlyMap<string, Value>> {
  const { instance, node } = site;
  const request = { token: READ_STACK_OUTPUTS, arguments: new Map([["name", stringValue(stack)]]) };
  const answer = await instance.run.monitor.invoke(request).catch((cause: unknown) => {
    if (!(cause instanceof EngineError) || cause.aborted) throw cause;
    const detail = `The stack ${stack}, which ${KEY} gives this block, cannot be read: ${cause.message}`;
    throw new DiagnosticError(
      error("Unable to read the stack", detail, node.range, "Write it as ORGANIZATION/PROJECT/STACK."),
    );
  });
  const outputs = answer.outputs.get("outputs");
  const entries = outputs && isMapping(outputs) ? outputs.entries : new Map<string, Value>();
  const emptied = [...entries].filter(([, value]) => isEmptySecret(value)).map(([name]) => name);
  if (emptied.length > 0) {
    const detail = `These secret outputs of ${stack} are empty objects, which is what Pulumi gives for a secret that it cannot decrypt: ${emptied.join(", ")}.`;
    reportAt(site, [
      warning(
        "Secret outputs may be missing",
        detail,
        node.range,
        "Check that this run can decrypt that stack's secrets.",
      ),
    ]);
  }
  const typed = (name: string, value: Value): Value => {
    const converted = tryConvert(value, types.get(name) ?? DYNAMIC);
    if (converted) return withMarks(converted, outputs?.marks);
    const detail = `The output "${name}" of ${stack} does not fit the type that ${KEY} gives it.`;
    throw new DiagnosticError(error("Invalid config", detail, node.range));
  };
  return new Map(Array.from(entries, ([name, value]) => [name, typed(name, value)]));
}

function isEmptySecret(value: Value): boolean {
  return value.marks?.sensitive === true && isMapping(value) && value.entries.size === 0;
}
