// An engine for fast unit tests of the runtime. It keeps no state between runs: every resource is new.
import { decodeProperties } from "../../src/engine/decode.ts";
import { encodeProperties } from "../../src/engine/encode.ts";
import {
  type CallRequest,
  type CallResult,
  EngineError,
  type Hook,
  type InvokeRequest,
  type InvokeResult,
  type Monitor,
  type Properties,
  type ReadRequest,
  type Registered,
  type Registration,
} from "../../src/engine/monitor.ts";
import { outputsRequest, registerRequest } from "../../src/engine/requests.ts";
import type { RunSettings } from "../../src/runtime/core/run-settings.ts";
import type { PackageDescriptor } from "../../src/schema/descriptor.ts";

type Answer<Request, Result> = (request: Request) => Partial<Result> | undefined | Promise<Partial<Result> | undefined>;

export interface FakeOptions {
  preview?: boolean;
  project?: string;
  stack?: string;
  /** Features that `supports` denies. */
  unsupported?: string[];
  /** Each may delay, throw, or give the parts of the answer that differ. A resource's outputs are its inputs. */
  onRegister?: Answer<Registration, Registered>;
  onRead?: Answer<ReadRequest, Registered>;
  onInvoke?: Answer<InvokeRequest, InvokeResult>;
  /** The host's reading of its own stack, which is empty unless this says otherwise. */
  onReadStack?: Answer<InvokeRequest, InvokeResult>;
  onCall?: Answer<CallRequest, CallResult>;
}

const STACK_TYPE = "pulumi:pulumi:Stack";
const READ_STACK = "pulumi:pulumi:readStackResourceOutputs";

/** What a value looks like after a trip to the engine: types and origins are lost, and secrets are kept. */
export function overTheWire(properties: Properties) {
  return decodeProperties(encodeProperties(properties));
}

export class FakeMonitor implements Monitor {
  /** These lists are in the order of the calls. */
  readonly registrations: (Registration & { urn: string })[] = [];
  readonly reads: ReadRequest[] = [];
  readonly invokes: InvokeRequest[] = [];
  readonly calls: CallRequest[] = [];
  readonly packages: PackageDescriptor[] = [];
  readonly hooks: Hook[] = [];
  readonly versionRanges: string[] = [];
  readonly logs: { severity: string; message: string; urn?: string }[] = [];
  /** By URN. */
  readonly outputs = new Map<string, Properties>();
  private readonly urns = new Set<string>();
  private readonly options: FakeOptions & { project: string; stack: string };

  constructor(options: FakeOptions = {}) {
    this.options = { project: "test", stack: "dev", ...options };
  }

  /** For `runProgram` on a directory, against this monitor. */
  settings(directory: string, overrides: Partial<RunSettings> = {}): RunSettings {
    const { project, stack, preview = false } = this.options;
    return {
      project,
      stack,
      preview,
      organization: "organization",
      projectDirectory: directory,
      programDirectory: directory,
      config: new Map(),
      secretConfigKeys: new Set(),
      environment: {},
      parallel: 16,
      monitor: this,
      schemas: {
        getSchema: ({ name }) => Promise.reject(new EngineError(`no resource plugin '${name}' found`, false)),
        getMapping: async () => undefined,
      },
      signal: new AbortController().signal,
      ...overrides,
    };
  }

  /** Throws unless one has that logical name. */
  registration(name: string) {
    const found = this.registrations.find((registration) => registration.name === name);
    if (!found) throw new Error(`No "${name}" among: ${this.registrations.map((each) => each.name).join(", ")}`);
    return found;
  }

  get stackOutputs(): Properties | undefined {
    return this.outputs.get(this.registrations.find(({ type }) => type === STACK_TYPE)?.urn ?? "");
  }

  async supports(feature: string) {
    return !this.options.unsupported?.includes(feature);
  }

  async addCallback(): Promise<never> {
    throw new Error("The driver needs the real engine.");
  }

  async registerPackage(descriptor: PackageDescriptor) {
    return `package-${this.packages.push(descriptor)}`;
  }

  async registerResource(registration: Registration): Promise<Registered> {
    const { type, name, kind, importId } = registration;
    const urn = this.claimUrn(registration);
    const outputs = decodeProperties(registerRequest(registration, false).object);
    this.registrations.push({ ...registration, urn });
    const stashed = type === "pulumi:index:Stash" && outputs.get("input");
    if (stashed) outputs.set("output", stashed);
    const id = kind === "custom" ? (importId ?? (this.options.preview ? "" : `${name}-id`)) : "";
    return { ...success(urn, id, outputs), ...(await this.options.onRegister?.(registration)) };
  }

  async registerOutputs(urn: string, outputs: Properties) {
    this.outputs.set(urn, decodeProperties(outputsRequest(urn, outputs).outputs));
  }

  async readResource(request: ReadRequest): Promise<Registered> {
    this.reads.push(request);
    const read = success(this.claimUrn(request), request.id, overTheWire(request.inputs));
    return { ...read, ...(await this.options.onRead?.(request)) };
  }

  async resourceExists(request: ReadRequest) {
    return request.id === "" ? "unknown" : (await this.options.onRead?.(request)) !== undefined;
  }

  async registerHook(hook: Hook) {
    this.hooks.push(hook);
  }

  async invoke(request: InvokeRequest): Promise<InvokeResult> {
    if (request.token === READ_STACK)
      return { outputs: new Map(), failures: [], unknown: false, ...(await this.options.onReadStack?.(request)) };
    this.invokes.push(request);
    const outputs = overTheWire(request.arguments);
    return { outputs, failures: [], unknown: false, ...(await this.options.onInvoke?.(request)) };
  }

  async call(request: CallRequest): Promise<CallResult> {
    this.calls.push(request);
    const outputs = overTheWire(request.arguments);
    return { outputs, failures: [], outputDependencies: new Map(), ...(await this.options.onCall?.(request)) };
  }

  async requireVersion(range: string) {
    this.versionRanges.push(range);
  }

  async log(severity: string, message: string, urn?: string) {
    this.logs.push({ severity, message, urn });
  }

  private claimUrn({ type, name, parent }: Registration | ReadRequest) {
    const parentType = parent?.split("::")[2] || STACK_TYPE;
    const types = parentType === STACK_TYPE ? type : `${parentType}$${type}`;
    const urn = `urn:pulumi:${this.options.stack}::${this.options.project}::${types}::${name}`;
    if (this.urns.has(urn)) throw new EngineError(`Duplicate resource URN '${urn}'`, false);
    this.urns.add(urn);
    return urn;
  }
}

function success(urn: string, id: string, outputs: Properties): Registered {
  return { result: "success", urn, id, outputs, unknown: false, propertyDependencies: new Map() };
}
