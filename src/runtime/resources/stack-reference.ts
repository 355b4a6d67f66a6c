import { fromPulumi } from "../../schema/from-pulumi.ts";
import { ANY_SHAPE, objectShape, STRING_SHAPE } from "../../schema/shape.ts";
import { toPulumi } from "../../schema/to-pulumi.ts";
import { objectValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";
import { Halted } from "../run.ts";
import { urnsOf } from "../upstream.ts";
import type { FetchedType, FetchRequest } from "./resource-type.ts";
import { resourceValue } from "./resource-value.ts";

const TOKEN = "pulumi:pulumi:StackReference";
const NAME = { name: "name", shape: STRING_SHAPE, required: true };
const INPUTS = objectShape([NAME]);
const OUTPUTS = objectShape([
  NAME,
  { name: "outputs", shape: ANY_SHAPE },
  { name: "secret_output_names", pulumiName: "secretOutputNames", shape: { kind: "list", element: STRING_SHAPE } },
]);

/** The outputs of another stack. */
export const STACK_REFERENCE: FetchedType = {
  role: "fetched",
  holder: "stack reference",
  inputs: INPUTS,
  outputs: OUTPUTS,
  lower: (values, source, _site, diagnostics) => toPulumi(values, INPUTS, diagnostics, { source, environment: {} }),
  fetch,
};

async function fetch({ site, name, inputs, options, upstream }: FetchRequest): Promise<Value> {
  const { run, container } = site.instance;
  const stack = inputs.get("name");
  const identity = { name, type: TOKEN, id: stack?.kind === "string" ? stack.value : "" };
  if (run.pass !== "deploy") return objectValue(fromPulumi(new Map(), OUTPUTS, { preview: true }));

  const read = await run.monitor.readResource({
    ...identity,
    parent: (options.parent ?? (await container)).urn,
    inputs,
    dependencies: urnsOf(upstream),
    source: site.node.range,
  });
  if (read.result !== "success") throw new Halted();
  const attributes = fromPulumi(read.outputs, OUTPUTS, { preview: identity.id === "" });
  return resourceValue(attributes, { ...identity, urn: read.urn });
}
