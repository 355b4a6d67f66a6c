// From a block's evaluated arguments to the configuration that its Terraform provider is given.

import type { Arguments } from "../../../../config/model.ts";
import { attributesOf } from "../../../../engine/driver/properties.ts";
import type { Properties } from "../../../../engine/monitor.ts";
import { checkArguments } from "../../../../schema/check-arguments.ts";
import { evaluateArguments } from "../../../../schema/evaluate-arguments.ts";
import { rangeOfPath } from "../../../../schema/place.ts";
import type { TerraformPackage } from "../../../../schema/terraform-package.ts";
import { inputShape } from "../../../../schema/terraform-shapes.ts";
import type { Diagnostic } from "../../../../syntax/diagnostic.ts";
import { DiagnosticError, error, hasErrors } from "../../../../syntax/diagnostic.ts";
import { conform } from "../../../../terraform/conform.ts";
import type { Body, Schema } from "../../../../terraform/schema.ts";
import { withoutWriteOnly, withSchemaMarks } from "../../../../terraform/schema.ts";
import { objectValue, unknownValue } from "../../../../values/build.ts";
import { pathText } from "../../../../values/conversion-error.ts";
import { asSensitiveAs } from "../../../../values/paths.ts";
import type { Value } from "../../../../values/value.ts";
import { evaluateAt } from "../../../core/evaluation.ts";
import type { Site } from "../../../core/site.ts";
import type { Attributes, ResourceType } from "../resource-type.ts";

/** Converts the arguments by the schema, and gives every attribute and block, with null or none for those left out. */
export function configBy(schema: Schema): ResourceType["toInputs"] {
  return (values, source, _site, diagnostics) => attributesOf(conformed(values, schema, source, diagnostics));
}

function conformed(values: Attributes, schema: Body, source: Arguments, diagnostics: Diagnostic[]): Value {
  return conform(objectValue(values), schema, (path, complaint) => {
    diagnostics.push(
      error("Invalid argument value", `The value of ${pathText(path)} ${complaint}.`, rangeOfPath(path, source)),
    );
  });
}

/** The content of the `provider_meta` block that the module has for this provider, if it has one. */
export async function providerMetaAt(site: Site, owner: TerraformPackage): Promise<Value | undefined> {
  const { run, graph } = site.instance;
  const { module } = graph.tree;
  for (const [localName, source] of module.settings.providerMeta ?? []) {
    if ((await run.program.packages.forProvider(module, localName, source.range)) !== owner) continue;
    const schema = owner.schemas.providerMeta;
    if (!schema) {
      const detail = `The provider ${owner.name} takes no provider_meta.`;
      throw new DiagnosticError(error("Unsupported block", detail, source.range, "Remove this block."));
    }
    return evaluateAt(site, (scope, diagnostics) => {
      const shape = inputShape(schema);
      checkArguments(source, shape, diagnostics);
      return conformed(
        hasErrors(diagnostics) ? new Map() : evaluateArguments(source, shape, scope, diagnostics),
        schema,
        source,
        diagnostics,
      );
    });
  }
  return undefined;
}

/** The attributes of an object of which nothing is known yet but which are sensitive. */
export function unknownAttributes(schema: Body, config: Properties): Value {
  const unknowns = objectValue(Array.from(schema.fields, ([name, { type }]) => [name, unknownValue(type)]));
  return withSchemaMarks(asSensitiveAs(withoutWriteOnly(objectValue(config), schema), unknowns), schema);
}
