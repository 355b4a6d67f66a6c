// The engine's calls that change resources: Diff, Create, Update and Delete.

import type { Sent } from "../../proto/codec.ts";
import { encode } from "../../proto/codec.ts";
import type {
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
import type { Standing } from "../engine/driver/outputs.ts";
import { isDriverForm, noteIn } from "../engine/driver/properties.ts";
import type { Properties } from "../engine/monitor.ts";
import type { Applied } from "../terraform/change/apply.ts";
import { applyChange, destroyObject, planDestroy } from "../terraform/change/apply.ts";
import type { Plan } from "../terraform/change/plan.ts";
import type { RemoteObject } from "../terraform/provider.ts";
import { objectValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { areIdentical } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import { tellOfChange } from "./ask-host.ts";
import type { Checked, Checks } from "./checks.ts";
import { CreatedObjects } from "./created-objects.ts";
import { diffOf, NO_CHANGE } from "./detailed-diff.ts";
import type { Decision, Instance } from "./instance.ts";
import { decide, planCreation, whyReplaced } from "./instance.ts";
import type { Operation, Operations, Prior } from "./operations.ts";
import { failedAsLogged } from "./reporter.ts";

export class Resources {
  readonly #operations: Operations;
  readonly #checks: Checks;
  readonly #created = new CreatedObjects();

  constructor(operations: Operations, checks: Checks) {
    this.#operations = operations;
    this.#checks = checks;
  }

  async diff(request: DiffRequest): Promise<Sent<typeof DiffResponse>> {
    const { urn, id, olds, news, ignoreChanges } = request;
    if (!this.#checks.of(urn)) return this.#diffDependent(request);
    const [outputs, inputs] = [decodeProperties(olds), decodeProperties(news)];
    const checked = this.#checks.recall(urn, inputs, ignoreChanges);
    const decision = await this.#decide(checked, outputs, id);
    if (decision.action === "none") {
      this.#checks.forget(urn);
      return NO_CHANGE;
    }
    this.#checks.remember(checked, decision);
    if (decision.action !== "mark") await tellOfChange(checked.subject.host);
    if (decision.action === "replace" && checked.subject.host?.preview)
      await this.#operations.reporter.inform(urn, whyReplaced(decision));
    return diffOf(decision.change, { olds: objectValue(outputs), news: objectValue(inputs) });
  }

  async create({ urn, properties, preview }: CreateRequest): Promise<Sent<typeof CreateResponse>> {
    const checked = this.#checks.recall(urn, decodeProperties(properties));
    const { schema, decision } = checked;
    await tellOfChange(checked.subject.host);
    if (preview) {
      const plan =
        decision?.action === "replace"
          ? decision.plan
          : await this.#perform(checked, ({ calls }) => planCreation(calls, checked.configuration.config));
      this.#checks.forget(urn);
      return { properties: this.#operations.outputsOf(plan.planned, schema) };
    }
    const object = await this.#createObject(checked);
    this.#created.add(urn, schema, object);
    return { id: idOf(object), properties: this.#operations.outputsOf(object, schema) };
  }

  async update({ urn, id, olds, news, preview, ignoreChanges }: UpdateRequest): Promise<Sent<typeof UpdateResponse>> {
    const checked = this.#checks.recall(urn, decodeProperties(news), ignoreChanges);
    const { schema, configuration } = checked;
    const { action, prior, plan } = await this.#decide(checked, decodeProperties(olds), id);
    const answer = (object: RemoteObject, standing?: Standing): Sent<typeof UpdateResponse> => {
      this.#checks.forget(urn);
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
    this.#checks.remember(checked, undefined);
    throw object
      ? partlyDone(id, this.#operations.outputsOf(object, schema), "The resource may be updated in part.")
      : failedAsLogged();
  }

  async delete({ urn, id, properties, oldInputs }: DeleteRequest): Promise<object> {
    const schema = this.#operations.resourceSchema(urn);
    const subject = this.#checks.of(urn)?.subject ?? { urn };
    await this.#operations.perform(subject, schema, noteIn(decodeProperties(oldInputs), "meta"), async (operation) => {
      const { object } = await this.#operations.priorIn(decodeProperties(properties), id, operation);
      const twin = this.#created.twinOf(urn, schema, object);
      if (twin)
        return this.#operations.reporter.inform(
          urn,
          `It is not deleted, since ${identityOf(twin).name} now stands for the same object.`,
        );
      // As in Terraform, an old object that goes first is destroyed with the private bytes of the new one's plan.
      const replacement = this.#checks.replacementOf(urn);
      const isReplaced = replacement !== undefined && areIdentical(replacement.prior.object.value, object.value);
      await this.#destroy(operation, object, isReplaced ? replacement.plan.planned.private : undefined);
    });
    return {};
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

  async #decide(checked: Checked, outputs: Properties, id: string): Promise<Decision> {
    return (
      checked.decision ??
      this.#perform(checked, async (operation) =>
        decide(operation, checked, await this.#operations.priorIn(outputs, id, operation)),
      )
    );
  }

  /**
   * Without an earlier Check, the engine asks whether replacing another resource would replace this one. The inputs are
   * those of an earlier run, so what the provider finds wrong with them is not the user's mistake. What cannot be
   * planned now is replaced later, in its own turn.
   */
  async #diffDependent({
    urn,
    id,
    olds,
    oldInputs,
    news,
    ignoreChanges,
  }: DiffRequest): Promise<Sent<typeof DiffResponse>> {
    const operations = this.#operations;
    const [outputs, stored, inputs] = [decodeProperties(olds), decodeProperties(oldInputs), decodeProperties(news)];
    if (!isDriverForm(stored) || operations.settings.lacksSettings) return NO_CHANGE;
    const { subject, schema, configuration } = this.#checks.recall(urn, stored, ignoreChanges);
    const unknown = [...inputs].flatMap(([name, { kind }]) => (kind === "unknown" ? name : []));
    const config = this.#checks.dependents.expectedConfig(configuration, unknown);
    if (isWhollyKnown(config)) return NO_CHANGE;
    const instance = { subject, schema, configuration: { ...configuration, config } };
    const { done } = await operations.reporter.collect((findings) =>
      operations.within(findings, subject, schema, configuration.meta, async (operation) =>
        decide(operation, instance, await operations.priorIn(outputs, id, operation)),
      ),
    );
    if (done?.result.action !== "replace") return NO_CHANGE;
    this.#checks.noteReplacement(urn, done.result);
    return diffOf(done.result.change, { olds: objectValue(outputs), news: objectValue(inputs) });
  }

  async #createObject(checked: Checked): Promise<RemoteObject> {
    const { subject, schema, configuration } = checked;
    const { object, failed } = await this.#perform(checked, async (operation) =>
      this.#apply(operation, await planCreation(operation.calls, configuration.config), configuration.config),
    );
    if (object && !failed) {
      this.#checks.forget(subject.urn);
      return object;
    }
    this.#checks.remember(checked, undefined);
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
