import { expect, onTestFinished, test } from "vitest";
import { Channel } from "../../../proto/client.ts";
import { decode, encode } from "../../../proto/codec.ts";
import { Callbacks } from "../../../proto/generated/callback.ts";
import { ResourceHookRequest, ResourceHookResponse, ResourceMonitor } from "../../../proto/generated/resource.ts";
import { type Handlers, serve } from "../../../proto/server.ts";
import { RpcError, Status } from "../../../proto/service.ts";
import { encodeProperties } from "../../../src/engine/encode.ts";
import { GrpcMonitor } from "../../../src/engine/grpc-monitor.ts";
import type { Registration } from "../../../src/engine/monitor.ts";
import { stringValue, tupleValue } from "../../../src/values/build.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { SENSITIVE } from "../../../src/values/marks.ts";

const inputs = new Map(["a", "b"].map((name) => [name, stringValue(name)]));
const RESOURCE: Registration = { type: "t:index:T", name: "r", kind: "custom", inputs };

async function monitorOf(handlers: Handlers<typeof ResourceMonitor>) {
  const server = await serve(ResourceMonitor, handlers);
  const monitor = new GrpcMonitor({ monitorAddress: server.address, engineAddress: server.address, parallel: 4 });
  onTestFinished(async () => void (await Promise.all([monitor.close(), server.close()])));
  return monitor;
}

async function requestFor(registration: Partial<Registration>) {
  const requests: unknown[] = [];
  const monitor = await monitorOf({ registerResource: (request) => ({ id: String(requests.push(request)) }) });
  await monitor.registerResource({ ...RESOURCE, ...registration });
  return requests[0];
}

test("a registration leaves absent options to the engine, and names every input's dependencies", async () => {
  expect(await requestFor({ dependencies: ["u"], propertyDependencies: new Map([["a", ["u"]]]) })).toMatchObject({
    propertyDependencies: new Map(Object.entries({ a: { urns: ["u"] }, b: { urns: [] } })),
    protect: undefined,
    retainOnDelete: undefined,
    deleteBeforeReplaceDefined: false,
    aliasSpecs: true,
    acceptSecrets: true,
  });
});

test("a registration sends options that are false, aliases and its position", async () => {
  const source = { file: { name: "a.hcl", path: "/my dir/a.hcl", text: "\n  resource" }, start: 3, end: 11 };
  const aliases = [{ parentUrn: "p", noParent: false }];
  expect(await requestFor({ protect: false, deleteBeforeReplace: false, aliases, source })).toMatchObject({
    protect: false,
    deleteBeforeReplaceDefined: true,
    aliases: [{ spec: { parentUrn: "p", noParent: undefined } }],
    sourcePosition: { uri: "file:///my%20dir/a.hcl", line: 2, column: 3 },
  });
});

test("only so many registrations are in flight, and they go in order", async () => {
  const arrived: string[] = [];
  let [inFlight, most] = [0, 0];
  let open = () => {};
  const gate = new Promise<void>((resolve) => {
    open = resolve;
  });
  const monitor = await monitorOf({
    async registerResource({ name }) {
      arrived.push(name);
      most = Math.max(most, ++inFlight);
      if (inFlight === 128) setTimeout(open, 20);
      await gate;
      inFlight--;
      return {};
    },
  });
  const names = Array.from({ length: 300 }, (_, index) => String(index));
  await Promise.all(names.map((name) => monitor.registerResource({ ...RESOURCE, name })));
  expect(most).toBe(128);
  expect(arrived).toEqual(names);
});

test.each([
  [Status.INVALID_ARGUMENT, { aborted: false, message: "why" }],
  [Status.UNAVAILABLE, { aborted: true }],
  [Status.UNIMPLEMENTED, { aborted: false, message: expect.stringContaining("Upgrade") }],
])("status %i is an EngineError", async (code, expected) => {
  const monitor = await monitorOf({ registerResource: () => Promise.reject(new RpcError(code, "why")) });
  await expect(monitor.registerResource(RESOURCE)).rejects.toMatchObject(expected);
});

test("on an engine without output values, a secret argument makes an invoke's result secret", async () => {
  const monitor = await monitorOf({ invoke: () => ({ return: encodeProperties(inputs) }) });
  const args = new Map([["key", withMarks(stringValue("x"), SENSITIVE)]]);
  expect(await monitor.supports("invokeOutputValues")).toBe(false);
  expect((await monitor.invoke({ token: "t", arguments: args })).outputs.get("a")?.marks?.sensitive).toBe(true);
});

test("the run is kept open for deletes only when it has hooks, which can then be called", async () => {
  const errors: string[] = [];
  let callback = { target: "", token: "" };
  const monitor = await monitorOf({
    registerResourceHook(request) {
      callback = request.callback ?? callback;
      return {};
    },
    async signalAndWaitForShutdown() {
      const channel = new Channel(callback.target);
      const request = encode(ResourceHookRequest, { name: "r", oldOutputs: encodeProperties(inputs) });
      const { response } = await channel.call(Callbacks.invoke, { token: callback.token, request });
      channel.close();
      errors.push(decode(ResourceHookResponse, response).error);
      return {};
    },
  });
  await monitor.awaitDeletes();
  const run = ({ name, oldOutputs }) => Promise.reject(new Error(`${name} has ${oldOutputs.size} outputs`));
  await monitor.registerHook({ kind: "step", name: "h", run });
  await monitor.awaitDeletes();
  expect(errors).toEqual(["r has 2 outputs"]);
});

test("what a provider says of a request has the request's secrets masked", async () => {
  const quoted = `a, p"w 1, "p\\"w 1" and ?q=p%22w+1`;
  const masked = 'a, [secret], "[secret]" and ?q=[secret]';
  const monitor = await monitorOf({
    supportsFeature: () => ({}),
    getDeploymentInfo: () => ({}),
    invoke: () => ({ failures: [{ property: "word", reason: quoted }] }),
    registerResource: () => {
      throw new RpcError(Status.UNKNOWN, quoted);
    },
  });
  const sent = new Map([...inputs, ["word", withMarks(tupleValue([stringValue('p"w 1')]), SENSITIVE)]]);
  await expect(monitor.registerResource({ ...RESOURCE, inputs: sent })).rejects.toThrow(masked);
  expect((await monitor.invoke({ token: "t:index:f", arguments: sent })).failures[0]?.reason).toBe(masked);
});
