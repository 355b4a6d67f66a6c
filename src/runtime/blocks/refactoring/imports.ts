import { bindingOf } from "../../../check/checked-program.ts";
import type { NodeOf } from "../../../check/graph/node.ts";
import { formatAddress } from "../../../config/instance-address.ts";
import { identityAsId, identityInId } from "../../../engine/driver/messages.ts";
import { encodeJson } from "../../../functions/codecs/json-encode.ts";
import { type Diagnostic, DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import { placeOf, type Range } from "../../../syntax/source.ts";
import type { Expression } from "../../../syntax/tree.ts";
import { conform } from "../../../terraform/conform.ts";
import { decodedJson } from "../../../terraform/state.ts";
import { nullValue, stringValue } from "../../../values/build.ts";
import { pathText } from "../../../values/conversion-error.ts";
import { isMapping } from "../../../values/inspect.ts";
import { memberAt } from "../../../values/paths.ts";
import { DYNAMIC, STRING } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import { expand } from "../../core/expansion.ts";
import type { ModuleInstance, NodeResult } from "../../core/module-instance.ts";
import type { Run } from "../../core/run.ts";
import { reportAt, type Site } from "../../core/site.ts";
import { NO_UPSTREAM } from "../../core/upstream.ts";
import { ArgumentReader } from "../registration/argument-reader.ts";
import { PriorState } from "../registration/prior-state.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { evaluateAddress } from "./written-address.ts";

export interface WantedImport {
  readonly id: string;
  readonly range: Range;
  /** The address in `to`. */
  readonly targetRange: Range;
  readonly idRange: Range;
  hasTarget: boolean;
}

/** The `import` blocks that a run has evaluated. */
class Imports {
  readonly byTarget = new Map<string, WantedImport>();
}

/** Evaluates an `import` block, ahead of the resource that it names. */
export async function evaluateImport(instance: ModuleInstance, node: NodeOf<"import">): Promise<NodeResult> {
  const { forEach } = node.import;
  const site = { instance, node };
  const expansion = await expand(site, forEach && { kind: "for_each", expression: forEach }, true);
  if (!expansion.known && forEach) refuseUnknown(site, forEach.range);
  await instance.run.each(expansion.members, node.range, (member) => addImport({ ...site, member }, node));
  return { value: nullValue(), upstream: NO_UPSTREAM };
}

async function addImport(site: Site, { import: block, range }: NodeOf<"import">): Promise<void> {
  const { run, address } = site.instance;
  const { target, id } = await evaluateAt(site, (scope, diagnostics) => {
    const reader = new ArgumentReader(run, scope, diagnostics);
    const id = block.byIdentity ? readIdentity(block.id, reader) : readId(block.id, reader);
    return { target: evaluateAddress(block.to, scope, diagnostics), id };
  });
  if (!target || id?.kind !== "string") return refuseUnknown(site, target ? block.id.range : block.to.range);

  const key = formatAddress([...address, ...target]);
  const earlier = run.state(Imports).byTarget.get(key);
  if (earlier) {
    const detail = `${key} is also imported at ${placeOf(earlier.range)}.`;
    reportAt(site, [error("Duplicate import", detail, block.to.range, "Import one object to each instance.")]);
  }
  run
    .state(Imports)
    .byTarget.set(key, { id: id.value, range, targetRange: block.to.range, idRange: block.id.range, hasTarget: false });
}

function readId(expression: Expression, reader: ArgumentReader): Value | undefined {
  const id = reader.plain("id", expression, STRING);
  const isBlank = id ? id.kind === "string" && id.value === "" : reader.value(expression).kind === "null";
  return isBlank ? reader.reject("id", expression, "The ID of the object to import is null or empty.") : id;
}

function readIdentity(expression: Expression, reader: ArgumentReader): Value | undefined {
  const identity = reader.plain("identity", expression, DYNAMIC);
  if (identity && isMapping(identity)) return stringValue(identityAsId(encodeJson(identity)));
  const isWrong = identity !== undefined || reader.value(expression).kind === "null";
  return isWrong ? reader.reject("identity", expression, "identity takes an object.") : undefined;
}

/** The preview would show a create where the update does an import, or the other way round. */
function refuseUnknown(site: Site, range: Range): void {
  if (site.instance.run.pass !== "deploy") return;
  const hint = "Compute it from variables, locals and data sources.";
  reportAt(site, [error("Unknown import", "This must be known before anything is created.", range, hint)]);
}

/** The import to send with a resource that may be in state under any of `urns`. */
export async function findImport(site: ResourceSite, urns: () => readonly string[]): Promise<WantedImport | undefined> {
  const { run } = site.instance;
  const { byTarget } = run.state(Imports);
  const wanted = byTarget.size > 0 ? byTarget.get(formatAddress(site.address)) : undefined;
  if (!wanted) return undefined;
  wanted.hasTarget = true;
  checkIdentity(site, wanted);
  if (run.pass !== "deploy") return undefined;

  // Given another ID than the one in state, the engine would delete the object that it has and adopt the other.
  const prior = await run.state(PriorState).resource(urns());
  if (prior && prior.id !== wanted.id) return undefined;
  if (prior && !run.settings.preview) await noteFinishedImport(site, wanted);
  const { category } = bindingOf(run.program, site.node).type;
  if (category === "resource") return wanted;
  const detail = `A ${category} stands for no object outside the stack, so it cannot be imported.`;
  throw new DiagnosticError(error("Unsupported import", detail, wanted.range, "Remove this block."));
}

/**
 * Reports that a change replaces a resource which is being imported.
 * In a preview the engine only warns of that, and names no line.
 */
export function refuseReplacingImport(site: ResourceSite, { range }: WantedImport): void {
  const detail = `This change replaces ${formatAddress(site.address)}, but the engine replaces nothing that is being imported.`;
  reportAt(site, [
    error("Imported resource cannot be replaced", detail, range, "If the import is done, remove this block."),
  ]);
}

/** In an update the engine refuses such a replacement and stops at once, so the place must be named beforehand. */
function noteFinishedImport({ instance, address }: ResourceSite, { range }: WantedImport): Promise<void> {
  const note = `${formatAddress(address)} is imported, and cannot be replaced until the import block at ${placeOf(range)} is removed.\n`;
  return instance.run.monitor.log("info", note);
}

/**
 * An error for each import whose target is no instance. Call it only after a pass in which every block was expanded.
 */
export function importsWithoutTarget(run: Run): Diagnostic[] {
  return [...run.state(Imports).byTarget]
    .filter(([, { hasTarget }]) => !hasTarget)
    .map(([address, { targetRange }]) =>
      error(
        "Import target does not exist",
        `The program has no instance ${address}.`,
        targetRange,
        "Check the key against the block's count or for_each.",
      ),
    );
}

/** The driver checks an identity too, but cannot say where it is written. */
function checkIdentity(site: ResourceSite, { id, idRange }: WantedImport): void {
  const json = identityInId(id);
  if (json === undefined) return;
  const { implementation } = bindingOf(site.instance.run.program, site.node).type;
  const schema = implementation.kind === "driver" ? implementation.schema.identity : undefined;
  const refuse = (detail: string, hint?: string): void =>
    reportAt(site, [error("Invalid import identity", detail, idRange, hint)]);
  if (!schema) {
    refuse(`A ${site.node.resource.type} has no identity.`, 'Import it by its "id".');
    return;
  }
  const identity = conform(decodedJson(json) ?? nullValue(), schema, (path, complaint) =>
    refuse(`The value of ${pathText(path)} ${complaint}.`),
  );
  for (const { name, required } of schema.fields.values()) {
    if (required && memberAt(identity, name)?.kind === "null") refuse(`The identity needs the attribute "${name}".`);
  }
}
