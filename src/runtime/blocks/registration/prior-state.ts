// What the stack held when the run began. The engine has two ways to tell, and each has a catch. Its built-in function
// gives only outputs, and leaves its provider in the stack. A state migration sees everything, but only in an update,
// and fails on a stack with views.
import type { Monitor, Properties, Registered, Registration, StoredResource } from "../../../engine/monitor.ts";
import { stringValue } from "../../../values/build.ts";
import { isMapping } from "../../../values/inspect.ts";
import type { Value } from "../../../values/value.ts";
import type { Run } from "../../core/run.ts";
import { STACK_TYPE } from "../../core/urn.ts";
import { followsTerraform, needsDetails } from "./state-needs.ts";

/** A resource that the stack holds. */
export interface PriorResource {
  readonly urn: string;
  /** Without `details`, absent unless the provider repeats it among the outputs. */
  readonly id?: string;
  readonly outputs: Properties;
  /** Present where the engine tells. They are those after a `--refresh`. */
  readonly details?: StoredResource;
}

/** By URN. */
export type PriorResources = ReadonlyMap<string, PriorResource>;

const NOTHING: PriorResources = new Map();

/** The components that one process constructs for an update share its monitor, and so one reading of the stack. */
const readForComponents = new WeakMap<Monitor, Promise<PriorResources>>();

export class PriorState {
  /** Whether the run is known to be a refresh or a destroy, which runs the program only for its providers and hooks. */
  changesNothing = false;
  /** Whether the run is known to have no stored resource to look at. */
  isEmpty: boolean;
  readonly #run: Run;
  readonly #followsTerraform: boolean;
  #detailed: PriorResources | undefined;
  #outputs: Promise<PriorResources> | undefined;

  constructor(run: Run) {
    this.#run = run;
    this.isEmpty = run.pass !== "deploy";
    this.#followsTerraform = followsTerraform(run.program);
  }

  /** Registers the stack or the component, and learns on the way what the run needs to know of the stack. */
  async registerContainer(registration: Registration): Promise<Registered> {
    const { program, monitor, pass } = this.#run;
    if (pass !== "deploy") return monitor.registerResource(registration);
    // A saved plan has the built-in provider only if its preview read the stack, so reading cannot wait for a need.
    const outputs = isStack(registration) && this.#followsTerraform ? await this.resources() : undefined;
    this.isEmpty = outputs?.size === 0;
    const asks = !this.isEmpty && needsDetails(program, outputs?.keys()) && (await monitor.supports("stateMigrations"));
    if (!asks) return monitor.registerResource(registration);
    const onStoredState = (resources: readonly StoredResource[]): void => {
      this.#detailed = new Map(resources.map((details) => [details.urn, withDetails(details)]));
    };
    const registered = await monitor.registerResource({ ...registration, onStoredState });
    this.changesNothing = !this.#detailed && outputs?.has(registered.urn) === true;
    return registered;
  }

  /** Call it once the container is registered. */
  async resources(): Promise<PriorResources> {
    return this.#detailed ?? this.listed();
  }

  /**
   * Without details, and perhaps from before a `--refresh`. Only this has default providers, and the children of what a
   * refresh found gone.
   */
  listed(): Promise<PriorResources> {
    const { program, monitor } = this.#run;
    this.#outputs ??= readForComponents.get(monitor) ?? this.#readOutputs();
    if (program.componentName !== undefined) readForComponents.set(monitor, this.#outputs);
    return this.#outputs;
  }

  /** The same, but that a program of Pulumi packages alone is not given a provider for it, and may learn nothing. */
  async atHand(): Promise<PriorResources> {
    return this.#run.pass === "deploy" && (this.#detailed || this.#followsTerraform) ? this.resources() : NOTHING;
  }

  /** The resource at the first of the URNs that has one. */
  async resource(urns: readonly string[]): Promise<PriorResource | undefined> {
    return firstAt(await this.resources(), urns);
  }

  async #readOutputs(): Promise<PriorResources> {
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
        return [urn, { urn, id: id?.kind === "string" ? id.value : undefined, outputs: stored }];
      }),
    );
  }
}

export function firstAt(resources: PriorResources, urns: readonly string[]): PriorResource | undefined {
  return resources.get(urns.find((urn) => resources.has(urn)) ?? "");
}

function isStack({ type }: Registration): boolean {
  return type === STACK_TYPE;
}

function withDetails(details: StoredResource): PriorResource {
  let outputs: Properties | undefined;
  return {
    urn: details.urn,
    id: details.id,
    get outputs(): Properties {
      outputs ??= details.outputs;
      return outputs;
    },
    details,
  };
}

function entriesOf(value: Value | undefined): ReadonlyMap<string, Value> {
  return value && isMapping(value) ? value.entries : new Map();
}
