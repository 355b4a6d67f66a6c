import { toInputs, withOnlySecrecy } from "../../../../engine/driver/inputs.ts";
import { attributesIn } from "../../../../engine/driver/outputs.ts";
import type { TerraformPackage } from "../../../../schema/terraform-package.ts";
import { proposedState } from "../../../../terraform/change/proposed.ts";
import type { Schema } from "../../../../terraform/schema.ts";
import { withSchemaMarks } from "../../../../terraform/schema.ts";
import { objectValue, unknownValue } from "../../../../values/build.ts";
import { deepUnmarked } from "../../../../values/marking.ts";
import { asSensitiveAs } from "../../../../values/paths.ts";
import type { Value } from "../../../../values/value.ts";
import { comingFromAll, originsOf } from "../../../core/upstream.ts";
import type { FetchedBehaviour, FetchRequest } from "../resource-type.ts";
import { callDriver } from "./call.ts";
import { configBy, providerMetaAt, unknownAttributes } from "./config.ts";

/** Runs a `data` block of a Terraform provider, through the driver. */
export function driverDataSource(owner: TerraformPackage, token: string, schema: Schema): FetchedBehaviour {
  return {
    toInputs: configBy(schema),
    waitsAsInTerraform: true,
    fetch: (request) => read(owner, token, schema, request),
  };
}

async function read(owner: TerraformPackage, token: string, schema: Schema, request: FetchRequest): Promise<Value> {
  const { site, source, inputs, options, plugin, tooEarly } = request;
  const { run, container } = site.instance;
  const meta = await providerMetaAt(site, owner);
  const config = objectValue(inputs);
  const outputs = tooEarly
    ? undefined
    : await callDriver(
        { site, source, schema, config },
        {
          token,
          plugin,
          parent: (options.parent ?? (await container)).urn,
          arguments: (host) => toInputs({ config: withOnlySecrecy(config), meta }, schema, { host }),
        },
      );
  const value = outputs
    ? attributesIn(outputs, schema)
    : run.pass === "deploy"
      ? deferred(config, schema)
      : unknownAttributes(schema, inputs);
  return comingFromAll(value, originsOf(inputs.values()));
}

/** Until a data source is read, its arguments are as they are written, and all that it computes is unknown. */
function deferred(config: Value, schema: Schema): Value {
  return withSchemaMarks(
    asSensitiveAs(config, proposedState(schema, unknownValue(schema.type), deepUnmarked(config))),
    schema,
  );
}
