// The engine's Read: a refresh of a resource in the stack, or the import of one that is not.

import type { Sent } from "../../proto/codec.ts";
import type { DiffResponse, ReadRequest, ReadResponse } from "../../proto/generated/provider.ts";
import { decodeProperties } from "../engine/decode.ts";
import { idOf } from "../engine/driver/id.ts";
import { toInputs } from "../engine/driver/inputs.ts";
import { identityInId } from "../engine/driver/messages.ts";
import { isDriverState } from "../engine/driver/outputs.ts";
import { noteIn } from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import { importObject, refreshObject } from "../terraform/change/read.ts";
import { conform } from "../terraform/conform.ts";
import { refuseWith } from "../terraform/provider.ts";
import type { Body, Schema } from "../terraform/schema.ts";
import { absentValue, isReadOnly, withChangedFields, withChangedObjects } from "../terraform/schema.ts";
import { decodedJson } from "../terraform/state.ts";
import { nullValue, objectValue } from "../values/build.ts";
import { areIdentical, withNullsWhere } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import { acceptedConfig } from "./accepted-config.ts";
import { diffOf, NO_CHANGE } from "./detailed-diff.ts";
import { isEmpty } from "./instance.ts";
import type { Operation, Operations } from "./operations.ts";
import type { Findings } from "./reporter.ts";

export class ResourceReader {
  readonly #operations: Operations;
  /** By URN. */
  readonly #drift = new Map<string, Sent<typeof DiffResponse>>();

  constructor(operations: Operations) {
    this.#operations = operations;
  }

  /** An empty answer says that there is no such object. */
  read({ urn, id, properties, inputs: stored }: ReadRequest): Promise<Sent<typeof ReadResponse>> {
    const [outputs, inputs] = [decodeProperties(properties), decodeProperties(stored)];
    const schema = this.#operations.resourceSchema(urn);
    // To read a resource that it does not manage, the engine gives the program's inputs as the outputs too.
    const isInStack = isDriverState(outputs) || !areIdentical(objectValue(outputs), objectValue(inputs));
    if (isInStack && this.#operations.settings.lacksSettings) return this.#leaveAsStored(urn, id, properties);
    return this.#operations.perform({ urn }, schema, noteIn(inputs, "meta"), async (operation) => {
      if (!isInStack) return this.#import(id, operation);
      const prior = await this.#operations.priorIn(outputs, id, operation);
      const object = await refreshObject(operation.calls, prior.object);
      if (!object) return {};
      operation.findings.values.push(object.value);
      if (inputs.size > 0) this.#drift.set(urn, driftBetween(prior.object.value, object.value));
      return { id, properties: this.#operations.outputsOf(object, schema, prior.standing) };
    });
  }

  /** After a refresh the engine asks for a diff, only to show what has changed outside. That takes no plan. */
  driftOf(urn: string): Sent<typeof DiffResponse> | undefined {
    const drift = this.#drift.get(urn);
    this.#drift.delete(urn);
    return drift;
  }

  /** An error would also stop the update after the refresh, which runs the program and so has the settings. */
  #leaveAsStored(urn: string, id: string, properties: Uint8Array | undefined): Promise<Sent<typeof ReadResponse>> {
    const { reporter, settings } = this.#operations;
    this.#drift.set(urn, NO_CHANGE);
    return reporter.about({ urn: "" }, async ({ diagnostics }) => {
      diagnostics.push({
        severity: "warning",
        summary: `The resources of ${this.#operations.provider.release.source} are not refreshed`,
        detail: settings.whatIsMissing,
      });
      return { id, properties };
    });
  }

  async #import(id: string, { calls, findings }: Operation): Promise<Sent<typeof ReadResponse>> {
    const { schema } = calls;
    const object = await importObject(calls, identityOrId(id, schema, findings));
    if (!object) return {};
    findings.values.push(object.value);
    const { optional = false, computed = false } = schema.fields.get("id") ?? {};
    const config = await acceptedConfig(calls, likelyConfig(object.value, schema, optional && computed));
    const inputs = encodeProperties(toInputs({ config }, schema), "record");
    return { id: idOf(object, id), inputs, properties: this.#operations.outputsOf(object, schema) };
  }
}

function identityOrId(id: string, { identity, name }: Schema, { diagnostics, complain }: Findings): string | Value {
  const json = identityInId(id);
  if (json === undefined) return id;
  if (!identity)
    return refuseWith(diagnostics, "Unsupported import", `A ${name} has no identity. Import it by its ID.`);
  return conform(decodedJson(json) ?? nullValue(), identity, complain);
}

/** The engine turns the diff around, so it goes from the new state to the old. */
function driftBetween(before: Value, after: Value): Sent<typeof DiffResponse> {
  const [from, to] = [withNullsWhere(after, isEmpty), withNullsWhere(before, isEmpty)];
  return areIdentical(from, to) ? NO_CHANGE : diffOf({ before: from, after: to, requiresReplace: [] });
}

/** The arguments that would describe an object. The old SDK has an optional `id`, and gives empty values for none. */
function likelyConfig(object: Value, body: Body, isOldSdk: boolean): Value {
  return withChangedFields(object, body, (value, field) => {
    const isBlank = isOldSdk && (isEmpty(value) || (value.kind === "string" && value.value === ""));
    const isLeftOut =
      isReadOnly(field) || (field.computed && field.name === "id") || (isBlank && !field.required && !field.isBlock);
    return isLeftOut
      ? absentValue(field)
      : withChangedObjects(value, field, (inner, innerBody) => likelyConfig(inner, innerBody, isOldSdk));
  });
}
