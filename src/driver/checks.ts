// The engine's Check, and what the driver remembers of it for the calls that follow.

import type { Sent } from "../../proto/codec.ts";
import type { CheckRequest, CheckResponse } from "../../proto/generated/provider.ts";
import { decodeProperties } from "../engine/decode.ts";
import { fromInputs, hostNoteIn } from "../engine/driver/inputs.ts";
import { isDriverForm, noteIn } from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import type { Properties } from "../engine/monitor.ts";
import { Refused } from "../terraform/provider.ts";
import { withSchemaMarks } from "../terraform/schema.ts";
import { objectValue } from "../values/build.ts";
import { areIdentical, memberAt, withChangedMembers } from "../values/paths.ts";
import { askForValues } from "./ask-host.ts";
import { madeUpName } from "./auto-name.ts";
import { areSelfContained } from "./bridge-state.ts";
import type { CheckedConfiguration } from "./checked-inputs.ts";
import { checkedInputs, configurationIn, withWriteOnlyOf } from "./checked-inputs.ts";
import { Dependents } from "./dependents.ts";
import type { Decision, Instance } from "./instance.ts";
import { decide, forceReplacement } from "./instance.ts";
import type { Operation, Operations } from "./operations.ts";
import { configurationFromOtherLanguage, withIgnoredPaths } from "./other-languages.ts";
import type { Subject } from "./reporter.ts";

/** What Check has learned of a resource, kept for the calls that follow it. */
export interface Checked extends Instance {
  /** As they were handed back. A policy may change them afterwards. */
  readonly inputs: Properties;
  readonly decision?: Decision;
}

export class Checks {
  /** By URN, until the resource's step has ended. */
  readonly #checked = new Map<string, Checked>();
  /** By URN, the decision to replace each resource, until its new object is created. */
  readonly #replacements = new Map<string, Decision>();
  readonly dependents = new Dependents();
  readonly #operations: Operations;

  constructor(operations: Operations) {
    this.#operations = operations;
  }

  /** A resource that exists is planned here already, since a diff can show only what is among the inputs. */
  async check(request: CheckRequest): Promise<Sent<typeof CheckResponse>> {
    const { urn } = request;
    const given = decodeProperties(request.news);
    const subject = { urn, host: hostNoteIn(given) };
    const schema = this.#operations.resourceSchema(urn);
    const outputs = decodeProperties(request.oldOutputs);
    // `pulumi import` has the inputs checked that it has just been given, which lack secrets and write-only values.
    if (!subject.host && isDriverForm(given) && outputs.size === 0) return { inputs: request.news };
    const checked = await this.#operations.perform(
      subject,
      schema,
      noteIn(given, "meta"),
      async (operation): Promise<Checked> => {
        const instance = { subject, schema, configuration: await this.#read(request, given, subject, operation) };
        const decision = await this.#decideInCheck(outputs, instance, operation);
        const isChanged = decision?.action === "update" || decision?.action === "replace";
        // In another language, `ignoreChanges` would take a planned value for a written one.
        const change = isChanged && subject.host ? decision.change : undefined;
        return {
          ...instance,
          decision,
          inputs: checkedInputs(instance.configuration, schema, subject.host?.preview === true, change),
        };
      },
    );
    this.#checked.set(urn, checked);
    return { inputs: encodeProperties(checked.inputs) };
  }

  /** What is known of a resource, for a call with these inputs. */
  recall(urn: string, inputs: Properties, ignoreChanges: readonly string[] = []): Checked {
    const checked = this.#checkedWith(urn, inputs);
    const ignored = withIgnoredPaths(checked.configuration.ignored, ignoreChanges, checked.schema);
    return { ...checked, configuration: { ...checked.configuration, ignored } };
  }

  /** What Check has learned of a resource whose step has not ended. */
  of(urn: string): Checked | undefined {
    return this.#checked.get(urn);
  }

  /** Keeps a decision for the calls that follow. Without one, the resource is planned anew. */
  remember(checked: Checked, decision: Decision | undefined): void {
    this.#checked.set(checked.subject.urn, { ...checked, decision });
    if (decision?.action === "replace") this.noteReplacement(checked.subject.urn, decision);
  }

  forget(urn: string): void {
    this.#checked.delete(urn);
    this.#replacements.delete(urn);
  }

  /** The decision to replace a resource, until its new object is created. */
  replacementOf(urn: string): Decision | undefined {
    return this.#replacements.get(urn);
  }

  noteReplacement(urn: string, decision: Decision): void {
    this.#replacements.set(urn, decision);
    this.dependents.noteReplacement(urn, decision.change);
  }

  async #read(
    request: CheckRequest,
    given: Properties,
    { host }: Subject,
    { calls: { schema }, findings }: Operation,
  ): Promise<CheckedConfiguration> {
    const configuration = host
      ? fromInputs(given, schema, findings.complain)
      : configurationFromOtherLanguage(request, schema, findings.complain);
    const whole = host?.withholds ? await askForValues(host, "config", schema) : undefined;
    if (findings.hasErrors || (host?.withholds && !whole)) throw new Refused();
    const isUnnamed = memberAt(configuration.config, "name")?.kind === "null" && !host?.writesName;
    const name = isUnnamed ? madeUpName(request, schema, decodeProperties(request.olds)) : undefined;
    const named = name
      ? withChangedMembers(configuration.config, (value, key) => (key === "name" ? name : value))
      : configuration.config;
    const config = withWriteOnlyOf(whole, named, schema);
    findings.values.push(withSchemaMarks(config, schema));
    return { ...configuration, config, hasMadeUpName: name !== undefined };
  }

  /** Validates the configuration, and plans it if that can be done already. */
  async #decideInCheck(outputs: Properties, instance: Instance, operation: Operation): Promise<Decision | undefined> {
    // What another language ignores is known only in Diff.
    const isPlanned = outputs.size > 0 && instance.subject.host && areSelfContained(outputs);
    // The engine checks one resource at a time, so a call that waits for another holds up the whole run.
    const validated = operation.calls.validate("validateResource", instance.configuration.config);
    const prior = isPlanned ? this.#operations.priorIn(outputs, "", operation) : undefined;
    await Promise.allSettled([validated, prior]);
    await validated;
    if (prior) return decide(operation, instance, await prior);
    return outputs.size > 0 ? undefined : this.#decideAgain(instance, operation);
  }

  /** The engine checks a resource a second time, with no old state, once it has decided to replace it. */
  async #decideAgain(instance: Instance, operation: Operation): Promise<Decision | undefined> {
    const { urn } = instance.subject;
    const earlier = this.#checked.get(urn);
    if (!earlier?.decision) return undefined;
    // A name that was made up is another for the new object.
    const isSame = areIdentical(earlier.configuration.config, instance.configuration.config);
    const decision = await forceReplacement(
      operation,
      instance,
      isSame ? earlier.decision : { ...earlier.decision, action: "update" },
    );
    this.noteReplacement(urn, decision);
    return decision;
  }

  /** What Check has learned, unless the engine now gives other inputs. */
  #checkedWith(urn: string, inputs: Properties): Checked {
    const checked = this.#checked.get(urn);
    if (checked && areIdentical(objectValue(decodeProperties(encodeProperties(checked.inputs))), objectValue(inputs)))
      return checked;
    const schema = this.#operations.resourceSchema(urn);
    const stored = configurationIn(inputs, schema);
    const configuration = {
      ...checked?.configuration,
      ...stored,
      config: withWriteOnlyOf(checked?.configuration.config, stored.config, schema),
    };
    return { subject: checked?.subject ?? { urn }, schema, configuration, inputs };
  }
}
