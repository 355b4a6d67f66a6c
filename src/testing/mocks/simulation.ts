import type { GraphNode } from "../../check/graph/node.ts";
import { formatAddress } from "../../config/instance-address.ts";
import { attributesOf } from "../../engine/driver/properties.ts";
import { providerReference } from "../../runtime/blocks/registration/plugin.ts";
import { possibleUrns } from "../../runtime/blocks/registration/possible-urns.ts";
import type { EndedStep, Request } from "../../runtime/blocks/registration/register.ts";
import { register } from "../../runtime/blocks/registration/register.ts";
import type { ResourceSite } from "../../runtime/blocks/registration/resource-site.ts";
import type {
  BlockDetails,
  FetchedType,
  FetchRequest,
  ManagedType,
  ResourceType,
} from "../../runtime/blocks/resource-types/resource-type.ts";
import type { Site } from "../../runtime/core/site.ts";
import { reportAt } from "../../runtime/core/site.ts";
import { urnUnder } from "../../runtime/core/urn.ts";
import { fromPulumi } from "../../schema/from-pulumi.ts";
import { error } from "../../syntax/diagnostic.ts";
import { objectValue, unknownValue } from "../../values/build.ts";
import { isEphemeral } from "../../values/marking.ts";
import { areIdentical } from "../../values/paths.ts";
import type { Value } from "../../values/value.ts";
import type { Mock } from "../files/model.ts";
import type { TestedProgram } from "../programs.ts";
import { detached, type Instance, keyOf } from "../state.ts";
import type { Targeting } from "../targeting.ts";
import type { Catalog } from "./catalog.ts";
import { simulateChange, simulateRead } from "./instances.ts";
import { modelOf } from "./model.ts";
import { registerStandIn, stepOf } from "./stand-in.ts";
import type { Validator } from "./validator.ts";

export interface SimulationSettings {
  readonly providers: TestedProgram["providers"];
  readonly catalog: Catalog;
  readonly targeting: Targeting;
  readonly validator: Validator;
  readonly prior: ReadonlyMap<string, Instance>;
  /** Set when there is no engine. It is called in place of the registration of a real resource. */
  onReal?(): never;
}

/** Runs the mocked, overridden and built-in blocks of one pass in memory, and hands the others to the engine. */
export class Simulation {
  /** What the pass has made of each instance, real ones included. */
  readonly instances = new Map<string, Instance>();
  /** The keys of the prior instances that those continue. */
  readonly continued = new Set<string>();
  /** By provider reference. */
  readonly mocks = new Map<string, Mock>();
  readonly #settings: SimulationSettings;
  /** For a simulated site its attributes, and for a real one what to do with them. */
  readonly #results = new WeakMap<Site, Value | ((attributes: Value) => void)>();

  constructor(settings: SimulationSettings) {
    this.#settings = settings;
  }

  adapt(type: ResourceType): ResourceType {
    if (type.role === "fetched")
      return type.category === "pulumi_hook" ? type : { ...type, fetch: (request) => this.#fetch(type, request) };
    if (type.category === "pulumi_component") return type;
    const adapted: ManagedType = {
      ...type,
      register: (site, request, block) =>
        isResourceSite(site) && type.category !== "provider"
          ? this.#register(type, site, request, block)
          : this.#registerProvider(type, site, request, block),
      toAttributes: async (answer) => {
        const result = this.#results.get(answer.site);
        if (typeof result === "object") return attributesOf(result);
        const attributes = await type.toAttributes(answer);
        result?.(objectValue(attributes));
        return attributes;
      },
    };
    // A built-in never reaches the engine, so its arguments need not take the form that state has for them.
    return type.package ? adapted : { ...adapted, toInputs: (values) => values, trigger: undefined };
  }

  async #registerProvider(type: ManagedType, site: Site, request: Request, block: BlockDetails): Promise<EndedStep> {
    const mock = this.#mockFor(type, site);
    if (!mock) return (type.register ?? register)(site, request, block);
    const urn = urnUnder((await site.instance.container).urn, [request.type], request.name);
    const identity = { urn, name: request.name, type: request.type, id: "mock" };
    this.mocks.set(providerReference(identity), mock);
    this.#results.set(site, objectValue(fromPulumi(request.inputs, type.outputs, { preview: false })));
    return stepOf(identity);
  }

  /** A `pulumi_providers_` resource has no name that a test could give, so its package's default mock stands for it. */
  #mockFor(type: ManagedType, { instance, node }: Site): Mock | undefined {
    const { root, bindings } = instance.run.program;
    const isDefault = (each: GraphNode): boolean =>
      each.kind === "provider" && !each.provider.alias && bindings.get(each)?.type.package === type.package;
    const block = node.kind === "provider" ? node : root.nodes.find(isDefault);
    return block?.kind === "provider" ? this.#settings.providers.get(block.provider)?.mock : undefined;
  }

  async #register(type: ManagedType, site: ResourceSite, request: Request, block: BlockDetails): Promise<EndedStep> {
    const { catalog, targeting, prior } = this.#settings;
    const { address } = site;
    const keys = possibleUrns({ ...request, parent: request.parent?.urn }).map(keyOf);
    const priorKey = keys.find((key) => prior.has(key));
    const before = prior.get(priorKey ?? "");
    const record = (instance: Omit<Instance, "address">): void => {
      if (priorKey !== undefined) this.continued.add(priorKey);
      this.instances.set(keys[0] ?? "", { ...instance, address, value: detached(instance.value) });
    };
    const mocking = catalog.mockingOf(site, this.mocks.get(request.provider ?? ""));
    const mayChange = targeting.mayChange(address);
    if (!mayChange && !(before?.urn && targeting.includes(address))) {
      if (before) record({ ...before, action: "none" });
      return this.#end(type, site, request, {
        ...before,
        value: before?.value ?? absent(type, site),
        action: before ? "none" : "create",
      });
    }
    if (type.package && !mocking) {
      this.#refuseMockedComponent(site, request);
      this.#settings.onReal?.();
      const step = mayChange
        ? await (type.register ?? register)(site, request, block)
        : await (type.register ?? register)(site, { ...request, ignoreChanges: ["*"] }, { ...block, ignored: "all" });
      if (step.registered.result !== "success") return step;
      this.#results.set(site, (value) =>
        record({ value, urn: step.identity.urn, action: realAction(before, value, step) }),
      );
      return step;
    }
    const change = await simulateChange({ type, site, request, block }, before, mocking, this.#settings);
    const trigger = request.replacementTrigger && detached(request.replacementTrigger);
    const replacements = (before?.replacements ?? 0) + (change.action === "replace" ? 1 : 0);
    record({ ...change, trigger, replacements, preventsDestroy: request.protect });
    if (change.action !== "none") block.onChange?.();
    const step = await this.#end(type, site, request, { ...change, replacements });
    return before && change.action !== "none" ? { ...step, changedFrom: attributesOf(before.value) } : step;
  }

  #end(
    type: ManagedType,
    site: ResourceSite,
    request: Request,
    instance: Omit<Instance, "address">,
  ): Promise<EndedStep> {
    this.#results.set(site, instance.value);
    return registerStandIn(type, site, request, instance);
  }

  /** Its resources are made by another process, which would fall back on real providers. */
  #refuseMockedComponent(site: ResourceSite, { providers }: Request): void {
    if (![...(providers?.values() ?? [])].some((reference) => this.mocks.has(reference))) return;
    const detail = `${formatAddress(site.address)} is a real component, and mocks do not reach the resources inside one.`;
    const hint = "Mock its package too, or give it an override_resource block.";
    reportAt(site, [error("Mock provider for a real component", detail, site.node.range, hint)]);
  }

  async #fetch(type: FetchedType, request: FetchRequest): Promise<Value> {
    const { site, plugin, tooEarly } = request;
    const mocking = this.#settings.catalog.mockingOf(site, this.mocks.get(plugin.provider ?? ""));
    const value = await (mocking
      ? simulateRead(type, request, mocking, this.#settings.validator)
      : type.fetch(request));
    const { address } = site;
    const action = tooEarly ? "read" : "none";
    if (!isEphemeral(value)) this.instances.set(formatAddress(address), { address, value: detached(value), action });
    return value;
  }
}

function isResourceSite(site: Site): site is ResourceSite {
  return site.node.kind === "resource";
}

/** The value of an instance that does not exist, and that this run block may not create. */
function absent(type: ManagedType, site: ResourceSite): Value {
  if (site.node.resource.provisioners.length > 0) {
    const detail = `${formatAddress(site.address)} has provisioners, so it cannot be left out alone.`;
    reportAt(site, [error("Unsupported target", detail, site.node.range, "Target the whole block.")]);
  }
  return objectValue(Array.from(modelOf(type).body.fields, ([name, field]) => [name, unknownValue(field.type)]));
}

function realAction(before: Instance | undefined, value: Value, { identity }: EndedStep): Instance["action"] {
  if (!before?.urn) return "create";
  if (identity.id === "") return "replace";
  return areIdentical(before.value, value) ? "none" : "update";
}
