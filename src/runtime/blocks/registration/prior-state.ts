import type { Properties } from "../../../engine/monitor.ts";
import { stringValue } from "../../../values/build.ts";
import { isMapping } from "../../../values/inspect.ts";
import type { Value } from "../../../values/value.ts";
import type { Run } from "../../core/run.ts";

/** A resource that the stack holds. */
export interface PriorResource {
  /** Absent unless the provider repeats it among the outputs. */
  readonly id?: string;
  readonly outputs: Properties;
}

/** What the stack held when the run began. */
export class PriorState {
  /**
   * The replacement triggers by URN, once the container is registered, if the program needs them and the engine tells.
   */
  triggers: ReadonlyMap<string, Value> | undefined;
  readonly #run: Run;
  #prior: Promise<ReadonlyMap<string, PriorResource>> | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  /** By URN. Few programs need it, so the stack's state is read on first use. */
  resources(): Promise<ReadonlyMap<string, PriorResource>> {
    this.#prior ??= this.#readState();
    return this.#prior;
  }

  /** The resource at the first of the URNs that has one. */
  async resource(urns: readonly string[]): Promise<PriorResource | undefined> {
    const prior = await this.resources();
    return urns.map((urn) => prior.get(urn)).find((resource) => resource !== undefined);
  }

  async #readState(): Promise<ReadonlyMap<string, PriorResource>> {
    const { organization, project, stack } = this.#run.settings;
    // Older self-managed backends know a stack only by its bare name.
    const name = organization === "" || organization === "organization" ? stack : `${organization}/${project}/${stack}`;
    const { outputs } = await this.#run.monitor.invoke({
      token: "pulumi:pulumi:readStackResourceOutputs",
      arguments: new Map([["stackName", stringValue(name)]]),
    });
    return new Map(
      Array.from(entriesOf(outputs.get("outputs")), ([urn, resource]) => {
        const stored = entriesOf(entriesOf(resource).get("outputs"));
        const id = stored.get("id");
        return [urn, { id: id?.kind === "string" ? id.value : undefined, outputs: stored }];
      }),
    );
  }
}

function entriesOf(value: Value | undefined): ReadonlyMap<string, Value> {
  return value && isMapping(value) ? value.entries : new Map();
}
