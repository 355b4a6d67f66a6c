import { identityOf } from "../engine/decode.ts";
import type { Standing } from "../engine/driver/outputs.ts";
import { isCurrentState, isDriverState, standingIn, storedObjectIn, toOutputs } from "../engine/driver/outputs.ts";
import { fromProperties } from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import type { Properties } from "../engine/monitor.ts";
import { currentObject } from "../terraform/change/read.ts";
import { conform } from "../terraform/conform.ts";
import type { RemoteObject } from "../terraform/provider.ts";
import { ProviderCalls } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { nullValue } from "../values/build.ts";
import { asSensitiveAs } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import { recoverBridgeState } from "./bridge-state.ts";
import type { Findings, Reporter, Subject } from "./reporter.ts";
import type { RunningProvider } from "./running-provider.ts";
import type { ProviderSettings } from "./settings.ts";

/** One operation on one type: the provider's calls for it, and what is to be reported. */
export interface Operation {
  readonly calls: ProviderCalls;
  readonly findings: Findings;
}

/** A resource as the stack has it, in its provider's current schema. */
export interface Prior {
  readonly object: RemoteObject;
  readonly standing: Standing;
}

/** What every call of the engine needs: a configured provider, and a way to report what it says. */
export class Operations {
  readonly provider: RunningProvider;
  readonly settings: ProviderSettings;
  readonly reporter: Reporter;

  constructor(provider: RunningProvider, settings: ProviderSettings, reporter: Reporter) {
    this.provider = provider;
    this.settings = settings;
    this.reporter = reporter;
  }

  resourceSchema(urn: string): Schema {
    return this.provider.schemaOfToken("resources", identityOf(urn).type);
  }

  /** Does the work, and logs its diagnostics. */
  perform<Result>(
    subject: Subject,
    schema: Schema,
    meta: Value | undefined,
    work: (operation: Operation) => Promise<Result>,
  ): Promise<Result> {
    return this.reporter.about(subject, (findings) => this.within(findings, subject, schema, meta, work));
  }

  /** Does the work, and leaves its diagnostics among the findings. */
  async within<Result>(
    findings: Findings,
    { host }: Subject,
    schema: Schema,
    meta: Value | undefined,
    work: (operation: Operation) => Promise<Result>,
  ): Promise<Result> {
    await this.settings.ready(host, findings);
    const { plugin, schemas } = this.provider;
    const { providerMeta } = schemas;
    const given = providerMeta && {
      type: providerMeta.type,
      value: conform(meta ?? nullValue(), providerMeta, findings.complain),
    };
    return this.provider.track(
      work({ calls: new ProviderCalls(plugin, schema, findings.diagnostics, given), findings }),
    );
  }

  /** Reads outputs that the driver or the bridge wrote, and has the provider upgrade or move them. */
  async priorIn(outputs: Properties, id: string, { calls, findings }: Operation): Promise<Prior> {
    const { release, schemas } = this.provider;
    const isOurs = isDriverState(outputs);
    const { stored, marked } = isOurs
      ? { stored: storedObjectIn(outputs), marked: fromProperties(outputs) }
      : recoverBridgeState(outputs, id, calls.schema, release.source);
    findings.values.push(marked);
    const object = await currentObject(calls, stored, schemas.capabilities);
    const isSameSchema = isCurrentState(outputs, calls.schema);
    const value = asSensitiveAs(marked, object.value);
    findings.values.push(value);
    const standing = standingIn(outputs);
    return {
      object: { ...object, value },
      standing: { ...standing, hasRoughMarks: standing.hasRoughMarks || !isSameSchema },
    };
  }

  /** The outputs of an object, as the engine takes them. */
  outputsOf(object: RemoteObject, schema: Schema, standing?: Standing): Uint8Array {
    return encodeProperties(toOutputs(object, schema, this.provider.release.source, standing), "record");
  }
}
