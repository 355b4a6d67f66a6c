import { Channel } from "../../proto/client.ts";
import { Engine } from "../../proto/generated/engine.ts";
import { ResourceMonitor } from "../../proto/generated/resource.ts";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { decodeProperties } from "./decode.ts";
import { encodeProperties } from "./encode.ts";
import { HookServer } from "./hook-server.ts";
import { Limiter } from "./limiter.ts";
import type {
  CallbackAddress,
  CallRequest,
  CallResult,
  Hook,
  InvokeRequest,
  InvokeResult,
  Monitor,
  Properties,
  ReadRequest,
  Registered,
  Registration,
} from "./monitor.ts";
import { beyondOrigins, derivedFrom } from "./origins.ts";
import { redactedFailures, refuseRedacted } from "./redact.ts";
import { callRequest, invokeRequest, outputsRequest, readRequest, registerRequest } from "./requests.ts";
import { isUnimplemented, refuse } from "./rpc.ts";
import { standsForUnknown } from "./signatures.ts";
import { storedResources } from "./stored-state.ts";

export interface MonitorAddresses {
  readonly monitorAddress: string;
  readonly engineAddress: string;
  /** How many steps the engine runs at once. */
  readonly parallel: number;
}

/** Enough requests wait in the engine to keep it busy; the rest wait here, not yet encoded. */
const MIN_IN_FLIGHT = 128;
const MAX_IN_FLIGHT = 4096;

/** Features that have no id for SupportsFeature. */
const LISTED_FEATURES = new Map([
  ["invokeDependsOn", "RESOURCE_MONITOR_FEATURE_INVOKE_DEPENDS_ON"],
  ["invokeOutputValues", "RESOURCE_MONITOR_FEATURE_INVOKE_OUTPUT_VALUES"],
  ["callOutputValues", "RESOURCE_MONITOR_FEATURE_CALL_OUTPUT_VALUES"],
  ["stateMigrations", "RESOURCE_MONITOR_FEATURE_STATE_MIGRATIONS"],
  ["invokeParent", "RESOURCE_MONITOR_FEATURE_INVOKE_PARENT"],
]);

const SEVERITIES = { info: "INFO", warning: "WARNING", error: "ERROR" } as const;
const NO_DEPENDENCIES: ReadonlyMap<string, readonly string[]> = new Map();

/** The real engine. Whoever makes one closes it. */
export class GrpcMonitor implements Monitor {
  readonly #monitor: Channel;
  /** For the calls that are many. The engine itself tells the user why a step has failed. */
  readonly #stepMonitor: Channel;
  readonly #engine: Channel;
  readonly #steps: Limiter;
  /** Apart from steps, because a hook may invoke a function while every step waits for a hook. */
  readonly #invokes: Limiter;
  readonly #hooks = new HookServer();
  readonly #features = new Map<string, Promise<boolean>>();

  constructor({ monitorAddress, engineAddress, parallel }: MonitorAddresses) {
    const limit = Math.min(Math.max(2 * parallel, MIN_IN_FLIGHT), MAX_IN_FLIGHT);
    this.#monitor = new Channel(monitorAddress);
    this.#stepMonitor = new Channel(monitorAddress, { shortErrors: true });
    this.#engine = new Channel(engineAddress);
    this.#steps = new Limiter(limit);
    this.#invokes = new Limiter(limit);
  }

  supports(feature: string): Promise<boolean> {
    const answer = this.#features.get(feature) ?? this.#askAbout(feature);
    this.#features.set(feature, answer);
    return answer;
  }

  async registerPackage(descriptor: PackageDescriptor): Promise<string> {
    return (await this.#monitor.call(ResourceMonitor.registerPackage, descriptor).catch(refuse)).ref;
  }

  async registerResource(registration: Registration): Promise<Registered> {
    const outputValues = registration.kind === "remote" && (await this.supports("outputValues"));
    const { onStoredState } = registration;
    const stateMigrations = onStoredState && [
      await this.#hooks.addStateReader((json) => onStoredState(storedResources(json))),
    ];
    const channel = registration.kind === "remote" ? this.#monitor : this.#stepMonitor;
    const response = await this.#steps
      .run(() =>
        channel.call(ResourceMonitor.registerResource, registerRequest(registration, outputValues, stateMigrations)),
      )
      .catch(refuseRedacted(registration.inputs));
    return {
      result: resultOf(response.result),
      urn: response.urn,
      id: knownId(response.id),
      outputs: decodeProperties(response.object),
      unknown: response.unknown,
      propertyDependencies: urnsOfEach(response.propertyDependencies),
    };
  }

  caughtUp(): Promise<void> {
    return this.#steps.run(async () => {});
  }

  async registerOutputs(urn: string, outputs: Properties): Promise<void> {
    await this.#steps
      .run(() => this.#stepMonitor.call(ResourceMonitor.registerResourceOutputs, outputsRequest(urn, outputs)))
      .catch(refuse);
  }

  async readResource(request: ReadRequest): Promise<Registered> {
    const response = await this.#steps
      .run(() => this.#monitor.call(ResourceMonitor.readResource, readRequest(request)))
      .catch(refuseRedacted(request.inputs));
    return {
      result: resultOf(response.result),
      urn: response.urn,
      id: knownId(response.id || request.id),
      outputs: decodeProperties(response.properties),
      unknown: response.unknown,
      propertyDependencies: NO_DEPENDENCIES,
    };
  }

  async resourceExists(request: ReadRequest): Promise<boolean | "unknown"> {
    const response = await this.#invokes
      .run(() => this.#monitor.call(ResourceMonitor.existsResource, readRequest(request)))
      .catch(refuseRedacted(request.inputs));
    return response.unknown ? "unknown" : response.exists;
  }

  async registerHook(hook: Hook): Promise<void> {
    const { name } = hook;
    const callback = await this.#hooks.add(hook);
    if (hook.kind === "error") {
      await this.#monitor.call(ResourceMonitor.registerErrorHook, { name, callback }).catch(refuse);
    } else {
      const request = { name, callback, onDryRun: hook.onDryRun, ignoreErrors: hook.ignoreErrors };
      await this.#monitor.call(ResourceMonitor.registerResourceHook, request).catch(refuse);
    }
  }

  addCallback(answer: (request: Properties) => Properties | undefined): Promise<CallbackAddress> {
    return this.#hooks.listen(async (request) => encodeProperties(answer(decodeProperties(request)) ?? new Map()));
  }

  async invoke(request: InvokeRequest): Promise<InvokeResult> {
    const outputValues = await this.supports("invokeOutputValues");
    const response = await this.#invokes
      .run(() => this.#monitor.call(ResourceMonitor.invoke, invokeRequest(request, outputValues)))
      .catch(refuseRedacted(request.arguments));
    const decoded = decodeProperties(response.return);
    const outputs = outputValues || request.marksOwnResult ? decoded : derivedFrom(request.arguments, decoded);
    return { outputs, failures: redactedFailures(response.failures, request.arguments), unknown: response.unknown };
  }

  async call(request: CallRequest): Promise<CallResult> {
    const outputValues = await this.supports("callOutputValues");
    const response = await this.#invokes
      .run(() => this.#monitor.call(ResourceMonitor.call, callRequest(request, outputValues)))
      .catch(refuseRedacted(request.arguments));
    const outputs = decodeProperties(response.return);
    const outputDependencies = beyondOrigins(urnsOfEach(response.returnDependencies), outputs);
    return { outputs, failures: redactedFailures(response.failures, request.arguments), outputDependencies };
  }

  async requireVersion(range: string): Promise<void> {
    await this.#engine.call(Engine.requirePulumiVersion, { pulumiVersionRange: range }).catch(refuse);
  }

  async log(severity: keyof typeof SEVERITIES, message: string, urn?: string): Promise<void> {
    await this.#engine.call(Engine.log, { severity: SEVERITIES[severity], message, urn }).catch(refuse);
  }

  /**
   * Keeps hooks callable until the engine has done its deletes. This tells the engine that the program has succeeded,
   * so it must never follow a failure.
   */
  async awaitDeletes(): Promise<void> {
    if (this.#hooks.inUse) await this.#monitor.call(ResourceMonitor.signalAndWaitForShutdown, {}).catch(refuse);
  }

  /** Calls that are under way or waiting reject as aborted. */
  async close(): Promise<void> {
    this.#monitor.close();
    this.#stepMonitor.close();
    this.#engine.close();
    await this.#hooks.close();
  }

  async #askAbout(feature: string): Promise<boolean> {
    const listed = LISTED_FEATURES.get(feature);
    try {
      if (!listed) return (await this.#monitor.call(ResourceMonitor.supportsFeature, { id: feature })).hasSupport;
      const { supportedFeatures } = await this.#monitor.call(ResourceMonitor.getDeploymentInfo, {});
      return supportedFeatures.some((name) => name === listed);
    } catch (cause) {
      return isUnimplemented(cause) ? false : refuse(cause);
    }
  }
}

function resultOf(result: string): Registered["result"] {
  if (result === "SUCCESS") return "success";
  return result === "SKIP" ? "skipped" : "failed";
}

function knownId(id: string): string {
  return standsForUnknown(id) ? "" : id;
}

function urnsOfEach(each: ReadonlyMap<string, { urns: string[] }>): ReadonlyMap<string, readonly string[]> {
  return each.size === 0 ? NO_DEPENDENCIES : new Map([...each].map(([name, { urns }]) => [name, urns]));
}
