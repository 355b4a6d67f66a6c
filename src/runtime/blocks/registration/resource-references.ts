import type { Properties } from "../../../engine/monitor.ts";
import { fromPulumi } from "../../../schema/from-pulumi.ts";
import { referencesIn } from "../../../schema/reference.ts";
import { stringValue } from "../../../values/build.ts";
import { isMapping } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { resourceValue } from "../../core/resource-value.ts";
import type { Run } from "../../core/run.ts";

/** Gives the whole value of a resource that an output refers to. */
export type ReferenceResolver = (identity: ResourceIdentity) => Value | undefined;

/** Fetches each resource that the outputs refer to, so that its attributes can be read. */
export async function resolveReferences(
  run: Run,
  outputs: Properties,
  enclosing: ReadonlySet<string> = new Set(),
): Promise<ReferenceResolver> {
  const values = new Map<string, Value | undefined>();
  for (const identity of referencesIn(outputs)) {
    if (enclosing.has(identity.urn)) continue;
    values.set(identity.urn, await fetchResource(run, identity, new Set([...enclosing, identity.urn])));
  }
  return ({ urn }) => values.get(urn);
}

/** Undefined for a resource without a schema, such as another language's local component. It stays a reference. */
async function fetchResource(
  run: Run,
  identity: ResourceIdentity,
  enclosing: ReadonlySet<string>,
): Promise<Value | undefined> {
  const owner = await run.program.packages.forToken(identity.type).catch(() => undefined);
  const shape = owner?.resourceByToken(identity.type);
  if (!shape) return undefined;
  const answer = await run.monitor.invoke({
    token: "pulumi:pulumi:getResource",
    arguments: new Map([["urn", stringValue(identity.urn)]]),
  });
  const state = answer.outputs.get("state");
  const outputs = state && isMapping(state) ? state.entries : new Map<string, Value>();
  const resolve = await resolveReferences(run, outputs, enclosing);
  const options = { preview: run.settings.preview, exists: Boolean(identity.id), resolve };
  return resourceValue(fromPulumi(outputs, shape.outputs, options), identity);
}
