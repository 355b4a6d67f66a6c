// The engine's calls that change resources: Check, Diff, Create, Update and Delete.

import type { Sent } from "../../proto/codec.ts";
import { encode } from "../../proto/codec.ts";
import type {
  CheckRequest,
  CheckResponse,
  CreateRequest,
  CreateResponse,
  DeleteRequest,
  DiffRequest,
  DiffResponse,
  UpdateRequest,
  UpdateResponse,
} from "../../proto/generated/provider.ts";
import { ErrorResourceInitFailed } from "../../proto/generated/provider.ts";
import { RpcError, Status } from "../../proto/service.ts";
import { decodeProperties, identityOf } from "../engine/decode.ts";
import { idOf } from "../engine/driver/id.ts";
import { fromInputs, hostNoteIn } from "../engine/driver/inputs.ts";
import type { Standing } from "../engine/driver/outputs.ts";
import { isDriverForm, noteIn } from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import type { Properties } from "../engine/monitor.ts";
import type { Applied } from "../terraform/change/apply.ts";
import { applyChange, destroyObject, planDestroy } from "../terraform/change/apply.ts";
import type { Plan } from "../terraform/change/plan.ts";
import type { RemoteObject } from "../terraform/provider.ts";
import { Refused } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { withSchemaMarks } from "../terraform/schema.ts";
import { objectValue } from "../values/build.ts";
import { areIdentical, memberAt, withChangedMembers } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import { askForValues } from "./ask-host.ts";
import { madeUpName } from "./auto-name.ts";
import type { CheckedConfiguration } from "./checked-inputs.ts";
import { checkedInputs, configurationIn, withWriteOnlyOf } from "./checked-inputs.ts";
import { diffOf } from "./detailed-diff.ts";
import type { Decision, Instance } from "./instance.ts";
import { decide, forceReplacement, planCreation } from "./instance.ts";
import type { Operation, Operations, Prior } from "./operations.ts";
import { configurationFromOtherLanguage, withIgnoredPaths } from "./other-languages.ts";
import type { Subject } from "./reporter.ts";
import { failedAsLogged } from "./reporter.ts";

/** What Check has learned of a resource, kept for the calls that follow it. */
interface Checked extends Instance {
  /** As they were handed back. A policy may change them afterwards. */
  readonly inputs: Properties;
  readonly decision?: Decision;
}

const NO_CHANGE: Sent<typeof DiffResponse> = { changes: "DIFF_NONE", hasDetailedDiff: true };

export class Resources {
  readonly #operations: Operations;
  /** By URN. */
  readonly #checked = new Map<string, Checked>();
  /**
   * By URN. As in Terraform, an old object that goes first is destroyed with the private bytes of the new one's plan.
   */
  readonly #replacements = new Map<string, Decision>();

  constructor(operations: Operations) {
    this.#operations = operations;
  }

  /** A resource that exists is planned here already, since a diff can show only what is among the inputs. */
  async check(request: CheckRequest): Promise<Sent<typeof CheckResponse>> {
    const { urn } = request;
    const given = decodeProperties(request.news);
    const subject = { urn, host: hostNoteIn(given) };
    const schema = this.#schemaOf(urn);
    // `pulumi import` has the inputs checked that it has just been given, which lack secrets and write-only values.
    if (!subject.host && isDriverForm(given) && decodeProperties(request.oldOutputs).size === 0)
      return { inputs: request.news };
    const checked = await this.#operations.perform(
      subject,
      schema,
      noteIn(given, "meta"),
      async (operation): Promise<Checked> => {
        const instance = { subject, schema, configuration: await this.#read(request, given, subject, operation) };
        await operation.calls.validate("validateResource", instance.configuration.config);
        const decision = await this.#decideInCheck(request, instance, operation);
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

  /** Without an earlier Check, the engine asks whether replacing another resource would replace this one. */
  async diff({ urn, id, olds, news, ignoreChanges }: DiffRequest): Promise<Sent<typeof DiffResponse>> {
    const [outputs, inputs] = [decodeProperties(olds), decodeProperties(news)];
    const isChecked = this.#checked.has(urn);
    // What cannot be planned now is replaced later, in its own turn.
    if (!isChecked && (!isDriverForm(inputs) || this.#operations.settings.lacksSettings)) return NO_CHANGE;
    const checked = this.#recall(urn, inputs, ignoreChanges);
    const decision = await (isChecked ? this.#decide(checked, outputs, id) : this.#guess(checked, outputs, id));
    if (isChecked && decision?.action !== "none") this.#checked.set(urn, { ...checked, decision });
    else this.#checked.delete(urn);
    if (decision?.action === "replace") this.#replacements.set(urn, decision);
    if (!decision || decision.action === "none") return NO_CHANGE;
    return diffOf(decision.change, { olds: objectValue(outputs), news: objectValue(inputs) });
  }

  async create({ urn, properties, preview }: CreateRequest): Promise<Sent<typeof CreateResponse>> {
    const checked = this.#recall(urn, decodeProperties(properties));
    const { schema, decision } = checked;
    this.#replacements.delete(urn);
    if (preview) {
      const plan =
        decision?.action === "replace"
          ? decision.plan
          : await this.#perform(checked, ({ calls }) => planCreation(calls, checked.configuration.config));
      this.#checked.delete(urn);
      return { properties: this.#operations.outputsOf(plan.planned, schema) };
    }
    const object = await this.#createObject(checked);
    return { id: idOf(object), properties: this.#operations.outputsOf(object, schema) };
  }

  async update({ urn, id, olds, news, preview, ignoreChanges }: UpdateRequest): Promise<Sent<typeof UpdateResponse>> {
    const checked = this.#recall(urn, decodeProperties(news), ignoreChanges);
    const { schema, configuration } = checked;
    const { action, prior, plan } = await this.#decide(checked, decodeProperties(olds), id);
    const answer = (object: RemoteObject, standing?: Standing): Sent<typeof UpdateResponse> => {
      this.#checked.delete(urn);
      return { properties: this.#operations.outputsOf(object, schema, standing) };
    };
    if (action === "none" || action === "mark") return answer({ ...prior.object, value: plan.planned.value });
    if (preview) return answer(plan.planned, { isPlanned: true });
    if (action === "replace") return answer(await this.#recreate(checked, prior));

    const { object, failed } = await this.#perform(checked, (operation) =>
      this.#apply(operation, plan, configuration.config),
    );
    if (object && !failed) return answer(object);
    // A hook may have the engine try again, from the state that the failure has left.
    this.#checked.set(urn, { ...checked, decision: undefined });
    throw object
      ? partlyDone(id, this.#operations.outputsOf(object, schema), "The resource may be updated in part.")
      : failedAsLogged();
  }

  async delete({ urn, id, properties, oldInputs }: DeleteRequest): Promise<object> {
    const schema = this.#schemaOf(urn);
    const subject = this.#checked.get(urn)?.subject ?? { urn };
    await this.#operations.perform(subject, schema, noteIn(decodeProperties(oldInputs), "meta"), async (operation) => {
      const { object } = await this.#operations.priorIn(decodeProperties(properties), id, operation);
      const replacement = this.#replacements.get(urn);
      const isReplaced = replacement !== undefined && areIdentical(replacement.prior.object.value, object.value);
      await this.#destroy(operation, object, isReplaced ? replacement.plan.planned.private : undefined);
    });
    return {};
  }

  #schemaOf(urn: string): Schema {
    return this.#operations.provider.schemaOfToken("resources", identityOf(urn).type);
  }

  #perform<Result>(
    { subject, schema, configuration }: Instance,
    work: (operation: Operation) => Promise<Result>,
  ): Promise<Result> {
    return this.#operations.perform(subject, schema, configuration.meta, (operation) => {
      operation.findings.values.push(configuration.config);
      return work(operation);
    });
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

  /** The engine checks a resource a second time, with no old state, once it has decided to replace it. */
  async #decideInCheck(
    { urn, oldOutputs }: CheckRequest,
    instance: Instance,
    operation: Operation,
  ): Promise<Decision | undefined> {
    const outputs = decodeProperties(oldOutputs);
    // What another language ignores is known only in Diff.
    if (outputs.size > 0 && !instance.subject.host) return undefined;
    if (outputs.size > 0) return decide(operation, instance, await this.#operations.priorIn(outputs, "", operation));
    const earlier = this.#checked.get(urn);
    if (!earlier?.decision) return undefined;
    // A name that was made up is another for the new object.
    const isSame = areIdentical(earlier.configuration.config, instance.configuration.config);
    const decision = await forceReplacement(
      operation,
      instance,
      isSame ? earlier.decision : { ...earlier.decision, action: "update" },
    );
    this.#replacements.set(urn, decision);
    return decision;
  }

  #recall(urn: string, inputs: Properties, ignoreChanges: readonly string[] = []): Checked {
    const checked = this.#checkedWith(urn, inputs);
    const ignored = withIgnoredPaths(checked.configuration.ignored, ignoreChanges, checked.schema);
    return { ...checked, configuration: { ...checked.configuration, ignored } };
  }

  /** What Check has learned, unless the engine now gives other inputs. */
  #checkedWith(urn: string, inputs: Properties): Checked {
    const checked = this.#checked.get(urn);
    if (checked && areIdentical(objectValue(decodeProperties(encodeProperties(checked.inputs))), objectValue(inputs)))
      return checked;
    const schema = this.#schemaOf(urn);
    const stored = configurationIn(inputs, schema);
    const configuration = {
      ...checked?.configuration,
      ...stored,
      config: withWriteOnlyOf(checked?.configuration.config, stored.config, schema),
    };
    return { subject: checked?.subject ?? { urn }, schema, configuration, inputs };
  }

  async #decide(checked: Checked, outputs: Properties, id: string): Promise<Decision> {
    return (
      checked.decision ??
      this.#perform(checked, async (operation) =>
        decide(operation, checked, await this.#operations.priorIn(outputs, id, operation)),
      )
    );
  }

  /** The inputs are those of an earlier run, so what the provider finds wrong with them is not the user's mistake. */
  async #guess(checked: Checked, outputs: Properties, id: string): Promise<Decision | undefined> {
    const operations = this.#operations;
    const { subject, schema, configuration } = checked;
    const { done } = await operations.reporter.collect((findings) =>
      operations.within(findings, subject, schema, configuration.meta, async (operation) =>
        decide(operation, checked, await operations.priorIn(outputs, id, operation)),
      ),
    );
    return done?.result;
  }

  async #createObject(checked: Checked): Promise<RemoteObject> {
    const { subject, schema, configuration } = checked;
    const { object, failed } = await this.#perform(checked, async (operation) =>
      this.#apply(operation, await planCreation(operation.calls, configuration.config), configuration.config),
    );
    if (object && !failed) {
      this.#checked.delete(subject.urn);
      return object;
    }
    this.#checked.set(subject.urn, { ...checked, decision: undefined });
    if (!object) throw failedAsLogged();
    const reason = "The resource was created only in part. It is tainted, so the next update replaces it.";
    throw partlyDone(idOf(object), this.#operations.outputsOf(object, schema, { isTainted: true }), reason);
  }

  /** When a hook has a failed create tried again, the engine asks for an update of what that has left. */
  async #recreate(checked: Checked, { object, standing }: Prior): Promise<RemoteObject> {
    if (!standing.isTainted)
      throw new RpcError(
        Status.INVALID_ARGUMENT,
        "This change cannot be made in place. Run the update again to replace the resource.",
      );
    await this.#perform(checked, (operation) => this.#destroy(operation, object, undefined));
    return this.#createObject(checked);
  }

  async #apply({ calls, findings }: Operation, plan: Plan, config: Value): Promise<Applied> {
    const applied = await applyChange(calls, plan, config);
    findings.values.push(plan.prior.value, applied.object?.value ?? plan.planned.value);
    return applied;
  }

  async #destroy({ calls }: Operation, object: RemoteObject, plannedPrivate: Uint8Array | undefined): Promise<void> {
    const { plansDestroy } = this.#operations.provider.schemas.capabilities;
    await destroyObject(
      calls,
      object,
      plannedPrivate ?? (plansDestroy ? await planDestroy(calls, object) : object.private),
    );
  }
}

/** An error with which the engine stores the outputs all the same. */
function partlyDone(id: string, properties: Uint8Array, reason: string): RpcError {
  const value = encode(ErrorResourceInitFailed, { id, properties, reasons: [reason] });
  return new RpcError(Status.UNKNOWN, reason, {
    typeUrl: "type.googleapis.com/pulumirpc.ErrorResourceInitFailed",
    value,
  });
}
