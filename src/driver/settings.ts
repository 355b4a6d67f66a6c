// A provider's configuration: checking it, storing it, and handing it to the provider.

import type { Sent } from "../../proto/codec.ts";
import type {
  CheckRequest,
  CheckResponse,
  ConfigureRequest,
  DiffRequest,
  DiffResponse,
} from "../../proto/generated/provider.ts";
import { decodeProperties } from "../engine/decode.ts";
import type { HostNote } from "../engine/driver/inputs.ts";
import { hostNoteIn, writtenPart } from "../engine/driver/inputs.ts";
import type { EphemeralSettings } from "../engine/driver/messages.ts";
import {
  fromProperties,
  isDriverForm,
  jsonNoteIn,
  noteIn,
  RESERVED_KEY,
  toProperties,
} from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import type { Properties } from "../engine/monitor.ts";
import { conform } from "../terraform/conform.ts";
import type { ProviderDiagnostic } from "../terraform/provider.ts";
import { ProviderCalls, Refused, refuseWith } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { withSchemaMarks } from "../terraform/schema.ts";
import { nullValue, stringValue, unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { deepUnmarked, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { areIdentical, asSensitiveAs, memberAt, withChangedMembers } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import { askForValues } from "./ask-host.ts";
import type { Reporter, Subject } from "./reporter.ts";
import { Findings } from "./reporter.ts";
import type { RunningProvider, Surroundings } from "./running-provider.ts";
import { fromStackConfig } from "./stack-config.ts";

/** The engine keeps these among a provider's inputs for itself. */
const ENGINE_KEYS = ["version", "pluginDownloadURL"];

export class ProviderSettings {
  readonly #provider: RunningProvider;
  readonly #schema: Schema;
  readonly #reporter: Reporter;
  readonly #surroundings: Surroundings;
  #subject: Subject = { urn: "" };
  /** The whole configuration, which may have unknown parts in a preview. Absent while ephemeral parts are missing. */
  #config: Value | undefined;
  #missing: EphemeralSettings | undefined;
  #configured: Promise<void> | undefined;

  constructor(provider: RunningProvider, reporter: Reporter, surroundings: Surroundings) {
    this.#provider = provider;
    this.#schema = provider.schemas.settings;
    this.#reporter = reporter;
    this.#surroundings = surroundings;
  }

  /** Whether it was started from state, which lacks ephemeral settings, and has not had them since. */
  get lacksSettings(): boolean {
    return this.#config === undefined;
  }

  /** Every setting in the answer is a secret, since schemas often fail to mark a credential. */
  async check({ urn, news, olds }: CheckRequest): Promise<Sent<typeof CheckResponse>> {
    const given = decodeProperties(news);
    const host = hostNoteIn(given);
    this.#subject = { urn, host };
    return this.#reporter.about(this.#subject, async (findings) => {
      const stored = this.#read(given, findings);
      if (findings.hasErrors) throw new Refused();
      // The engine takes the marks off a provider's inputs, so the host is asked even if it has withheld nothing.
      const marked = host && (await askForValues(host, "config", this.#schema));
      if (host?.withholds && !marked) throw new Refused();
      this.#config = withSchemaMarks(host?.withholds && marked ? marked : asSensitiveAs(marked, stored), this.#schema);
      findings.values.push(this.#config);
      await this.#calls(findings).validateSettings(this.#config);
      const known = host?.preview ? this.#withoutUnknowns(stored, decodeProperties(olds)) : stored;
      return { inputs: encodeProperties(this.#toInputs(known, given)) };
    });
  }

  /**
   * No change of settings replaces a resource. Another provider behind the package is a change, so that it is started.
   */
  diff({ oldInputs, news }: DiffRequest): Sent<typeof DiffResponse> {
    const [before, after] = [decodeProperties(oldInputs), decodeProperties(news)];
    const isOurs = isDriverForm(before);
    const names = [...new Set([...(isOurs ? before.keys() : []), ...after.keys()])].filter(
      (name) => !ENGINE_KEYS.includes(name),
    );
    const differs = (name: string): boolean =>
      !areIdentical(before.get(name) ?? nullValue(), after.get(name) ?? nullValue());
    const diffs = isOurs ? names.filter(differs) : [RESERVED_KEY];
    const kindOf = (name: string): "ADD" | "DELETE" | "UPDATE" =>
      !before.has(name) ? "ADD" : after.has(name) ? "UPDATE" : "DELETE";
    const shown = diffs.filter((name) => name !== RESERVED_KEY);
    const detailedDiff = new Map(shown.map((name) => [name, { kind: kindOf(name), inputDiff: true }]));
    return { changes: diffs.length > 0 ? "DIFF_SOME" : "DIFF_NONE", diffs: shown, detailedDiff, hasDetailedDiff: true };
  }

  /** Without an earlier `check`, the engine has started the provider from state. */
  async configure({ urn = "", args }: ConfigureRequest): Promise<void> {
    if (!this.#config) {
      const stored = decodeProperties(args);
      this.#subject = { urn };
      const { source } = this.#provider.release;
      if ([...stored.keys()].some((name) => name !== RESERVED_KEY && !ENGINE_KEYS.includes(name)))
        this.#reporter.adviseOnErrors(storedSettingsAdvice(source));
      this.#missing = jsonNoteIn(stored, "ephemeral");
      const config = this.#missing
        ? await this.#evaluateAgain(this.#missing, stored)
        : this.#read(stored, new Findings());
      this.#config = config && withSchemaMarks(config, this.#schema);
    }
    if (this.#config) await this.#configureOnce(this.#config);
  }

  /** Resolves when the provider is configured. A block's host is asked for the settings that state lacks. */
  async ready(host: HostNote | undefined, findings: Findings): Promise<void> {
    this.#config ??= host && (await askForValues(host, "settings", this.#schema));
    if (this.#config) return this.#configureOnce(this.#config);
    refuseWith(findings.diagnostics, "Ephemeral provider setting is missing", this.whatIsMissing);
  }

  /** Says which settings state lacks, and how to supply them. */
  get whatIsMissing(): string {
    const names = this.#missing?.names.join(", ");
    return `The provider's settings have an ephemeral value in ${names}, which is not kept in state. Run this again with --run-program, which supplies it. If the provider block is gone, put it back until its resources are deleted.`;
  }

  #configureOnce(config: Value): Promise<void> {
    this.#configured ??= this.#reporter.about(this.#subject, (findings) => {
      findings.values.push(config);
      return this.#provider.track(this.#calls(findings).configure(config));
    });
    return this.#configured;
  }

  #calls({ diagnostics }: Findings): ProviderCalls {
    return new ProviderCalls(this.#provider.plugin, this.#schema, diagnostics);
  }

  /** Stack config and other languages write settings as text, and under the bridge's names too. */
  #read(inputs: Properties, findings: Findings): Value {
    const own = new Map([...inputs].filter(([name]) => !ENGINE_KEYS.includes(name)));
    const given = isDriverForm(own) ? fromProperties(own) : fromStackConfig(own, this.#schema, findings.diagnostics);
    return conform(deepUnmarked(given), this.#schema, findings.complain);
  }

  /** The stored settings, with those that had an ephemeral part as the program gives them today. */
  async #evaluateAgain({ names, block }: EphemeralSettings, stored: Properties): Promise<Value | undefined> {
    const project = block === undefined ? undefined : await this.#surroundings.findProject();
    if (block === undefined || !project) return undefined;
    const { evaluateProviderBlock } = await import("../runtime/provider-block.ts");
    const current = await evaluateProviderBlock(
      { ...project, environment: this.#surroundings.environment },
      this.#subject.urn,
      block,
    );
    if (!names.every((name) => isWhollyKnown(current?.get(name) ?? unknownValue()))) return undefined;
    return withChangedMembers(
      this.#read(stored, new Findings()),
      (value, name) => (names.includes(String(name)) && current?.get(String(name))) || value,
    );
  }

  /** The engine calls no provider that has an unknown input. The provider itself is given the unknown. */
  #withoutUnknowns(config: Value, olds: Properties): Value {
    if (isWhollyKnown(config)) return config;
    const before = this.#read(olds, new Findings());
    return withChangedMembers(config, (value, name) =>
      isWhollyKnown(value) ? value : (memberAt(before, name) ?? nullValue()),
    );
  }

  #toInputs(config: Value, given: Properties): Properties {
    const { source, version } = this.#provider.release;
    const notes = { provider: stringValue(`${source} ${version}`), ephemeral: noteIn(given, "ephemeral") };
    return toProperties(withMarks(writtenPart(config, this.#schema), SENSITIVE), this.#schema.type, notes);
  }
}

function storedSettingsAdvice(source: string): ProviderDiagnostic {
  return {
    severity: "warning",
    summary: `${source} ran with the settings of the last update`,
    detail:
      "If they have changed since, as credentials do, add --run-program to a refresh or a destroy, which then uses " +
      "the program's. To delete a provider's last resources, keep its block in the program until they are gone.",
  };
}
