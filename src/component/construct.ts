import type { Sent } from "../../proto/codec.ts";
import type { Alias as AliasMessage } from "../../proto/generated/alias.ts";
import type { ConstructRequest, ConstructResponse } from "../../proto/generated/provider.ts";
import { decodeProperties, decodeValue, identityOf } from "../engine/decode.ts";
import { encodeProperties } from "../engine/encode.ts";
import { type Alias, EngineError, type Properties, type Registration } from "../engine/monitor.ts";
import { runComponent } from "../runtime/component.ts";
import type { RunSettings } from "../runtime/core/run-settings.ts";
import { DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { renderDiagnostic } from "../syntax/render.ts";
import { deepMarks, withMarks } from "../values/marking.ts";
import { comingFrom, resourcesIn, SENSITIVE } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import { renameFields, TO_HCL, TO_PULUMI } from "./exposed-type.ts";
import { withProviders } from "./provider-input.ts";
import type { Signature } from "./signature.ts";

/** Builds one instance. Any failure rejects, since the engine would delete the children that a return left out. */
export async function construct(
  request: ConstructRequest,
  signature: Signature,
  settings: RunSettings,
): Promise<Sent<typeof ConstructResponse>> {
  const given = givenInputs(request, signature);
  const inputs = variableValues(given, signature);
  const { providers } = signature;
  const packaged =
    settings.packaged && providers && withProviders(settings.packaged, providers, inputs.get(providers.field.name));
  if (providers) inputs.delete(providers.field.name);
  const {
    urn,
    outputs: state,
    diagnostics,
    failed,
  } = await runComponent(packaged ? { ...settings, packaged } : settings, {
    registration: registrationOf(request, given),
    inputs,
    toPulumiOutputs: (outputs) =>
      concealed(renameFields(outputs, signature.outputs, TO_PULUMI), request.additionalSecretOutputs),
  });
  for (const warning of diagnostics.filter(({ severity }) => severity === "warning")) {
    await settings.monitor.log("warning", `${renderDiagnostic(warning, { bare: true })}\n`, urn);
  }
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
  if (failed || !state) throw new EngineError("A resource inside the component has failed.", false);
  const stateDependencies = new Map(Array.from(state, ([name, value]) => [name, { urns: dependenciesOf(value) }]));
  return { urn, state: encodeProperties(state), stateDependencies };
}

/** Under their Pulumi names, each marked with what it depends on. A sensitive variable is a secret whoever calls. */
function givenInputs(request: ConstructRequest, { inputs }: Signature): Properties {
  const given = decodeProperties(request.inputs);
  for (const [name, { urns }] of request.inputDependencies) {
    const value = given.get(name);
    if (value)
      given.set(
        name,
        urns.reduce((marked, urn) => withMarks(marked, comingFrom(identityOf(urn))), value),
      );
  }
  const secrets = inputs.fields.filter(({ secret }) => secret).flatMap(({ name, pulumiName }) => [name, pulumiName]);
  return concealed(given, secrets);
}

function concealed(properties: Properties, secrets: readonly string[]): Properties {
  return new Map(
    Array.from(properties, ([name, value]) => [name, secrets.includes(name) ? withMarks(value, SENSITIVE) : value]),
  );
}

/** Pulumi's languages do not tell null from absent, so a null input leaves a variable its default. */
function variableValues(given: Properties, { inputs }: Signature): Map<string, Value> {
  const values = renameFields(given, inputs, TO_HCL);
  for (const { name, required } of inputs.fields) {
    if (!required && values.get(name)?.kind === "null") values.delete(name);
  }
  return values;
}

function dependenciesOf(value: Value): string[] {
  return [...new Set(Array.from(resourcesIn(deepMarks(value)?.origin), ({ urn }) => urn))];
}

function registrationOf(request: ConstructRequest, inputs: Properties): Registration {
  return {
    kind: "component",
    type: request.type,
    name: request.name,
    parent: request.parent || undefined,
    inputs,
    dependencies: request.dependencies,
    propertyDependencies: new Map(Array.from(inputs, ([name, value]) => [name, dependenciesOf(value)])),
    providers: request.providers,
    protect: request.protect,
    retainOnDelete: request.retainOnDelete,
    deleteBeforeReplace: request.deleteBeforeReplace,
    ignoreChanges: request.ignoreChanges,
    replaceOnChanges: request.replaceOnChanges,
    additionalSecretOutputs: request.additionalSecretOutputs,
    replacementTrigger: request.replacementTrigger && decodeValue(request.replacementTrigger),
    replaceWith: request.replaceWith,
    deletedWith: request.deletedWith || undefined,
    aliases: request.aliases.map(aliasOf),
    customTimeouts: request.customTimeouts,
    hooks: request.resourceHooks,
  };
}

function aliasOf({ urn, spec }: AliasMessage): Alias {
  return urn ?? spec ?? {};
}
