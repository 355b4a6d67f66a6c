import type { GraphNode } from "../../../../check/graph/node.ts";
import { nodesUnder, withAllNeeds } from "../../../../check/graph/node.ts";
import { toInputs, withOnlySecrecy } from "../../../../engine/driver/inputs.ts";
import type { DriverFunction } from "../../../../engine/driver/messages.ts";
import { driverFunctionToken } from "../../../../engine/driver/messages.ts";
import { attributesIn } from "../../../../engine/driver/outputs.ts";
import { noteIn, onlyNotes } from "../../../../engine/driver/properties.ts";
import type { Properties } from "../../../../engine/monitor.ts";
import type { TerraformPackage } from "../../../../schema/terraform-package.ts";
import type { Schema } from "../../../../terraform/schema.ts";
import { withSchemaMarks } from "../../../../terraform/schema.ts";
import { objectValue, stringValue } from "../../../../values/build.ts";
import { deepUnmarked, withMarks } from "../../../../values/marking.ts";
import { EPHEMERAL } from "../../../../values/marks.ts";
import { asSensitiveAs } from "../../../../values/paths.ts";
import type { Value } from "../../../../values/value.ts";
import type { Run } from "../../../core/run.ts";
import type { Site } from "../../../core/site.ts";
import { addressAt } from "../../../core/site.ts";
import { comingFromAll, originsOf } from "../../../core/upstream.ts";
import type { FetchedBehaviour, FetchRequest } from "../resource-type.ts";
import type { DriverCall } from "./call.ts";
import { callDriver } from "./call.ts";
import { configBy, unknownAttributes } from "./config.ts";

/** Runs an `ephemeral` block, through the driver. The driver renews it, and closes it if the run does not. */
export function ephemeralResource(owner: TerraformPackage, schema: Schema): FetchedBehaviour {
  return { toInputs: configBy(schema), fetch: (request) => open(owner, schema, request) };
}

async function open(
  owner: TerraformPackage,
  schema: Schema,
  { site, source, inputs, plugin, tooEarly }: FetchRequest,
): Promise<Value> {
  const { run, container } = site.instance;
  const config = objectValue(inputs);
  const block = { site, source, schema, config };
  const type = stringValue(schema.name);
  const call = async (name: DriverFunction, args: DriverCall["arguments"]): Promise<Properties | undefined> =>
    callDriver(block, {
      token: driverFunctionToken(owner.name, name),
      plugin,
      parent: (await container).urn,
      arguments: args,
    });

  const outputs = tooEarly
    ? undefined
    : await call("open", (host) => toInputs({ config: withOnlySecrecy(config) }, schema, { host, type }));
  if (outputs) {
    const lease = noteIn(outputs, "lease");
    run.state(OpenEphemerals).add(site, () => call("close", (host) => onlyNotes({ host, type, lease })));
  }
  // The result travels as one secret, so which of its parts are sensitive is worked out again.
  const result = outputs ? deepUnmarked(attributesIn(outputs, schema)) : unknownAttributes(schema, inputs);
  const marked = withSchemaMarks(asSensitiveAs(config, result), schema);
  return comingFromAll(withMarks(marked, EPHEMERAL), originsOf(inputs.values()));
}

/** The ephemeral resources that a run has opened. */
export class OpenEphemerals {
  readonly #run: Run;
  readonly #opened: { readonly site: Site; close(): Promise<unknown> }[] = [];

  constructor(run: Run) {
    this.#run = run;
  }

  add(site: Site, close: () => Promise<unknown>): void {
    this.#opened.push({ site, close });
  }

  /** Closes them, last first. Those in a provider's settings stay open, since the engine deletes after the program. */
  async close(): Promise<void> {
    if (this.#opened.length === 0) return;
    const isProvider = (node: GraphNode): boolean => this.#run.program.bindings.get(node)?.type.category === "provider";
    const kept = withAllNeeds(nodesUnder(this.#run.program.root).filter(isProvider));
    for (const { site, close } of this.#opened.splice(0).reverse()) {
      if (!kept.has(site.node)) await this.#run.attempt(close, site.node.range, () => addressAt(site));
    }
  }
}
