// The engine as a simulation needs it: none at all, or the real one with the mock providers kept from it.

import { startOf } from "../../config/files.ts";
import { attributesOf } from "../../engine/driver/properties.ts";
import { EngineError, type InvokeRequest, type InvokeResult, type Monitor } from "../../engine/monitor.ts";
import type { Packages } from "../../packages/packages.ts";
import { PROVIDER_TYPE } from "../../runtime/blocks/registration/plugin.ts";
import { offlineMonitor } from "../../runtime/core/offline-monitor.ts";
import { identityIn } from "../../runtime/core/resource-value.ts";
import type { RunSettings } from "../../runtime/core/run-settings.ts";
import { toPulumi } from "../../schema/to-pulumi.ts";
import type { Mock } from "../files/model.ts";
import type { Catalog } from "./catalog.ts";
import { withComputed } from "./computed.ts";
import { modelOfShapes } from "./model.ts";
import { isStandIn } from "./stand-in.ts";

/** Serves all that needs no provider. For anything else it calls `onReal`, which ends the work by throwing. */
export function monitorWithoutEngine(
  settings: Pick<RunSettings, "project" | "stack" | "preview">,
  onReal: () => never,
): Monitor {
  const offline = offlineMonitor(settings);
  return {
    ...offline,
    async registerResource(registration) {
      const answer = await offline.registerResource(registration);
      if (registration.kind === "component") return { ...answer, unknown: false };
      // A real provider is configured only once a real resource is reached.
      if (registration.type.startsWith(PROVIDER_TYPE)) return { ...answer, id: "unused", unknown: false };
      // This is a provisioner or what stands for its resource, and neither does anything in a plan.
      return settings.preview ? { ...answer, unknown: false } : onReal();
    },
    invoke: async (request) => (request.token.startsWith("pulumi:pulumi:") ? offline.invoke(request) : onReal()),
    readResource: async () => onReal(),
    resourceExists: async () => onReal(),
    call: async () => onReal(),
  };
}

export interface MockProviders {
  /** By provider reference. */
  readonly mocks: ReadonlyMap<string, Mock>;
  readonly catalog: Catalog;
  readonly packages: Packages;
}

/** Answers the calls in expressions that go to a mock provider, and passes all else on. */
export function withMockProviders(monitor: Monitor, providers: MockProviders): Monitor {
  const { mocks } = providers;
  const own: Partial<Monitor> = {
    registerResource(registration) {
      const real = [...(registration.providers ?? [])].filter(([, reference]) => !mocks.has(reference));
      return monitor.registerResource({ ...registration, providers: registration.providers && new Map(real) });
    },
    invoke(request) {
      const mock = mocks.get(request.provider ?? "");
      return mock ? invokeMock(request, mock, providers) : monitor.invoke(request);
    },
    async call(request) {
      const self = request.arguments.get("__self__");
      const receiver = self && identityIn(self);
      const isMocked = mocks.has(request.provider ?? "") || (receiver && isStandIn(receiver));
      if (isMocked) throw new EngineError(`The method ${request.token} cannot be called on a mock.`, false);
      return monitor.call(request);
    },
  };
  // The methods of a class are not its instances' own, so spreading the monitor would lose them.
  return new Proxy(monitor, {
    get(target, name) {
      const member = Reflect.get(name in own ? own : target, name);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** A function of a Pulumi package is mocked as the data source that it also is. */
async function invokeMock(
  request: InvokeRequest,
  mock: Mock,
  { catalog, packages }: MockProviders,
): Promise<InvokeResult> {
  const owner = await packages.forToken(request.token);
  const type = owner.dataSourceType(request.token);
  const shape = type === undefined ? undefined : owner.dataSource(type);
  if (!shape || shape.returns || shape.terraform) {
    throw new EngineError(`${request.token} cannot be mocked in an expression. Use a data block.`, false);
  }
  const { body, config } = modelOfShapes(shape.inputs, shape.outputs, false);
  const source = catalog.sourceFor(`data.${type}`, mock.defaults.get(`data.${type}`));
  const values = attributesOf(withComputed(config(request.arguments), body, source));
  const range = request.source ?? startOf({ name: request.token, text: "" });
  const options = { source: { attributes: new Map(), blocks: [], range }, environment: {}, partial: true };
  return { outputs: toPulumi(values, shape.outputs, [], options), failures: [], unknown: false };
}
