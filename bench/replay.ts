// Stands where the host or the driver does, to show what the engine takes by itself. With BENCH_REAL_PLUGINS it passes
// each call on to the real one and records it. Without, it only repeats the recording.
import { appendFileSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Channel } from "../proto/client.ts";
import { bytes, decode, encode } from "../proto/codec.ts";
import { LanguageRuntime, RunRequest } from "../proto/generated/language.ts";
import { ResourceProvider } from "../proto/generated/provider.ts";
import { ResourceMonitor } from "../proto/generated/resource.ts";
import { type Server, serve } from "../proto/server.ts";
import { type Method, RpcError, type Service, Status, unary } from "../proto/service.ts";
import { Limiter } from "../src/engine/limiter.ts";

interface Exchange {
  readonly path: string;
  /** Both are in base64. */
  readonly request: string;
  readonly response: string;
}

type Answer = (method: Method, request: Uint8Array) => Uint8Array | Promise<Uint8Array>;

const IN_FLIGHT = 128;
const executable = basename(process.argv[1] ?? "");
const service = executable.startsWith("pulumi-language") ? LanguageRuntime : ResourceProvider;
const file = join(process.env.BENCH_RECORDING ?? "", `${executable}.jsonl`);

const toText = (message: Uint8Array): string => Buffer.from(message).toString("base64");
const fromText = (text: string): Buffer => Buffer.from(text, "base64");

function serveBytes(methods: Service, answer: Answer): Promise<Server> {
  const all = Object.values(methods);
  return serve(
    Object.fromEntries(all.map(({ path }) => [path, unary(path, bytes, bytes)])),
    Object.fromEntries(all.map((method) => [method.path, (request: Uint8Array) => answer(method, request)])),
  );
}

function recordingCallsTo(address: string): Answer {
  const channel = new Channel(address);
  return async ({ path }, request) => {
    const response = await channel.call(unary(path, bytes, bytes), request);
    const exchange: Exchange = { path, request: toText(request), response: toText(response) };
    appendFileSync(file, `${JSON.stringify(exchange)}\n`);
    return response;
  };
}

async function record(directory: string): Promise<Server> {
  const { spawn } = await import("node:child_process");
  const real = spawn(join(directory, `${executable}.cjs`), process.argv.slice(2), { stdio: ["ignore", "pipe", 2] });
  process.on("exit", () => real.kill());
  const port = await new Promise((resolve) => real.stdout?.once("data", resolve));
  const passOn = recordingCallsTo(`127.0.0.1:${Number(port)}`);
  return serveBytes(service, async (method, request) => {
    if (method !== LanguageRuntime.run) return passOn(method, request);
    const run = decode(RunRequest, request);
    const monitor = await serveBytes(ResourceMonitor, recordingCallsTo(run.monitorAddress));
    return passOn(method, encode(RunRequest, { ...run, monitorAddress: monitor.address }));
  });
}

function replay(): Promise<Server> {
  const lines = readFileSync(file, "utf8").trimEnd().split("\n");
  const exchanges = lines.map((line): Exchange => JSON.parse(line));
  const methods = new Map(Object.values<Method>(service).map((method) => [method.path, method]));
  const keyOf = (method: Method, request: Uint8Array): string =>
    `${method.path} ${(decode(method.request, request) as { urn?: string }).urn}`;
  const responses = new Map<string, string>();
  for (const { path, request, response } of exchanges) {
    const method = methods.get(path);
    if (method) responses.set(keyOf(method, fromText(request)), response);
  }
  return serveBytes(service, async (method, request) => {
    if (method === LanguageRuntime.run) await register(exchanges, decode(RunRequest, request).monitorAddress);
    const response = responses.get(keyOf(method, request));
    if (response === undefined) throw new RpcError(Status.UNIMPLEMENTED, `${method.path} was not recorded.`);
    return fromText(response);
  });
}

/** Sends each registration as soon as the engine can take it. Reading the stack is our own doing, and is left out. */
async function register(exchanges: readonly Exchange[], monitorAddress: string): Promise<void> {
  const { registerPackage, registerResource, registerResourceOutputs } = ResourceMonitor;
  const [monitor, limiter] = [new Channel(monitorAddress), new Limiter(IN_FLIGHT)];
  const packages = new Map<string, string>();
  const registered = new Map<string, Promise<unknown>>();
  const outputs: Promise<unknown>[] = [];
  const after = (urns: readonly string[], call: () => Promise<unknown>): Promise<unknown> =>
    Promise.all(urns.map((urn) => registered.get(urn))).then(() => limiter.run(call));
  for (const { path, request, response } of exchanges) {
    if (path === registerPackage.path) {
      const { ref } = await monitor.call(registerPackage, decode(registerPackage.request, fromText(request)));
      packages.set(decode(registerPackage.response, fromText(response)).ref, ref);
    } else if (path === registerResource.path) {
      const { parent, provider, dependencies, packageRef } = decode(registerResource.request, fromText(request));
      // Of a field that is given twice, the last counts.
      const news = encode(registerResource.request, { packageRef: packages.get(packageRef) });
      const message = Buffer.concat([withoutMigrations(fromText(request)), news]);
      const needed = [parent, provider.replace(/::[^:]*$/, ""), ...dependencies];
      const { urn } = decode(registerResource.response, fromText(response));
      registered.set(
        urn,
        after(needed, () => monitor.call(unary(path, bytes, bytes), message)),
      );
    } else if (path === registerResourceOutputs.path) {
      const message = decode(registerResourceOutputs.request, fromText(request));
      outputs.push(after([message.urn], () => monitor.call(registerResourceOutputs, message)));
    }
  }
  await Promise.all([...registered.values(), ...outputs]);
}

function withoutMigrations(message: Buffer): Buffer {
  const codec = ResourceMonitor.registerResource.request;
  const { stateMigrations, type, name } = decode(codec, message);
  return stateMigrations.length === 0 ? message : encode(codec, { type, name });
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit());
const { BENCH_REAL_PLUGINS: realPlugins } = process.env;
void (realPlugins ? record(realPlugins) : replay()).then(({ port }) => console.log(String(port)));
