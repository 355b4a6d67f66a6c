import { STACK_REFERENCE } from "../../../check/built-in-types.ts";
import { attributesOf } from "../../../engine/driver/properties.ts";
import { fromPulumi } from "../../../schema/from-pulumi.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { nullValue, objectValue } from "../../../values/build.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import type { Value } from "../../../values/value.ts";
import { resourceValue } from "../../core/resource-value.ts";
import { Halted } from "../../core/run.ts";
import { reportAt } from "../../core/site.ts";
import { urnsOf } from "../../core/upstream.ts";
import { inputsBy } from "./package-types.ts";
import type { FetchedBehaviour, FetchRequest } from "./resource-type.ts";

const TOKEN = "pulumi:pulumi:StackReference";

/** Runs `pulumi_stack_reference`. */
export const STACK_REFERENCE_BEHAVIOUR: FetchedBehaviour = {
  toInputs: inputsBy(STACK_REFERENCE.inputs, false),
  fetch,
};

async function fetch({ site, name, inputs, options, upstream }: FetchRequest): Promise<Value> {
  const { run, container } = site.instance;
  const stack = inputs.get("name");
  const identity = { name, type: TOKEN, id: stack?.kind === "string" ? stack.value : "" };
  if (run.pass !== "deploy") return objectValue(fromPulumi(new Map(), STACK_REFERENCE.outputs, { preview: true }));

  const read = await run.monitor.readResource({
    ...identity,
    parent: (options.parent ?? (await container)).urn,
    inputs,
    dependencies: urnsOf(upstream),
    source: site.node.range,
  });
  if (read.result !== "success") throw new Halted();
  const unknown = [...attributesOf(read.outputs.get("outputs") ?? nullValue())].filter(
    ([, value]) => !isWhollyKnown(value),
  );
  if (unknown.length > 0) {
    const detail = `An update of ${identity.id} that was incomplete has left no value in ${unknown.map(([output]) => output).join(", ")}. A resource that uses one cannot be updated.`;
    reportAt(site, [warning("Outputs are not known", detail, site.node.range, "Update that stack in full first.")]);
  }
  const attributes = fromPulumi(read.outputs, STACK_REFERENCE.outputs, { preview: identity.id === "" });
  return resourceValue(attributes, { ...identity, urn: read.urn });
}
