#!/usr/bin/env node
// A stand-in for Pulumi's `command` provider, which cannot be built from a Go module. It really runs the commands, and
// keeps the habits of version 1.2 that a provisioner has to work around. The same tests pass with the real one on PATH.
import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { Struct } from "google-protobuf/google/protobuf/struct_pb.js";
import { Channel } from "../../../proto/client.ts";
import { Engine } from "../../../proto/generated/engine.ts";
import { ResourceProvider } from "../../../proto/generated/provider.ts";
import { serve } from "../../../proto/server.ts";
import { SIGNATURE_KEY, Signature, UNKNOWN } from "../../../src/engine/signatures.ts";
import { watchEngine } from "../../../src/host/engine-watch.ts";
import type { Json } from "../project.ts";
import { runLocally } from "./local.ts";
import { copyToRemote, runRemotely } from "./remote.ts";
import { COPY, LOCAL, SCHEMA } from "./schema.ts";

const engineAddress = process.argv.length > 2 ? process.argv.at(-1) : undefined;
const engine = new Channel(engineAddress ?? "");

const read = (bytes?: Uint8Array): Json => Struct.deserializeBinary(bytes ?? new Uint8Array()).toJavaScript();
const write = (properties: Json) => Struct.fromJavaScript(properties).serializeBinary();
const unrun = (inputs?: Uint8Array) => write({ ...read(inputs), stdout: UNKNOWN, stderr: UNKNOWN });
const typeOf = (urn: string) => urn.split("::")[2].split("$").at(-1) ?? "";

/** Without the wrappers of secrets. With `byHash`, an asset or archive is just its hash, as Pulumi compares them. */
function plain(value: Json, byHash = false): Json {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item) => plain(item, byHash));
  if (value[SIGNATURE_KEY] === Signature.secret) return plain(value.value, byHash);
  if (byHash && value[SIGNATURE_KEY]) return [value[SIGNATURE_KEY], value.hash];
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item, byHash)]));
}

async function run(urn: string, command: string | undefined, inputs: Json) {
  if (command === undefined) return { stdout: "", stderr: "" };
  const { status, stdout, stderr, output } = await (typeOf(urn) === LOCAL ? runLocally : runRemotely)(command, inputs);
  if (inputs.logging !== "none" && output !== "") {
    // The provider stops reading at such a line, and never ends.
    if (output.split("\n").some((line) => Buffer.byteLength(line) >= 64 * 1024)) await new Promise(() => {});
    await engine.call(Engine.log, { severity: "INFO", message: output, urn, ephemeral: true });
  }
  if (status !== 0) throw new Error(`exit status ${status}: running ${JSON.stringify(command)}:\n${output}`);
  return { stdout: stdout.replace(/\n$/, ""), stderr: stderr.replace(/\n$/, "") };
}

/** The outputs in state, which the provider refuses when one that its schema requires is missing. */
function readState(urn: string, bytes?: Uint8Array) {
  const state = plain(read(bytes));
  const missing = typeOf(urn) === COPY ? [] : ["stdout", "stderr"].filter((name) => !(name in state));
  if (missing.length > 0) throw new Error(`Missing required field '${missing[0]}' on 'CommandOutputs'`);
  return state;
}

async function main() {
  const server = await serve(ResourceProvider, {
    getPluginInfo: () => ({ version: SCHEMA.version }),
    getSchema: () => ({ schema: JSON.stringify(SCHEMA) }),
    configure: () => ({ acceptSecrets: true, acceptResources: true, supportsPreview: true }),
    cancel: () => ({}),
    read(request) {
      readState(request.urn, request.properties);
      return request;
    },

    check({ urn, news }) {
      const { inputProperties, requiredInputs } = SCHEMA.resources[typeOf(urn)];
      const names = Object.keys(read(news));
      const extra = names.filter((name) => !(name in inputProperties));
      const missing = requiredInputs.filter((name) => !names.includes(name));
      const failures = [...extra, ...missing].map((property) => ({ property, reason: "unexpected or missing" }));
      return { inputs: news, failures };
    },

    diff(request) {
      const [olds, news] = [request.oldInputs, request.news].map((bytes) => plain(read(bytes), true));
      const diffs = Object.keys({ ...olds, ...news }).filter((name) => !isDeepStrictEqual(olds[name], news[name]));
      // A changed element of `triggers` replaces only through the option replaceOnChanges.
      const replaces = diffs.includes("triggers") && !Array.isArray(news.triggers) ? ["triggers"] : [];
      return { changes: diffs.length > 0 ? "DIFF_SOME" : "DIFF_NONE", diffs, replaces };
    },

    async create({ urn, properties, preview }) {
      const id = randomBytes(4).toString("hex");
      if (preview) return typeOf(urn) === COPY ? { properties } : { id, properties: unrun(properties) };
      const inputs = plain(read(properties));
      const outputs = await (typeOf(urn) === COPY ? copyToRemote(inputs) : run(urn, inputs.create, inputs));
      return { id, properties: write({ ...read(properties), ...outputs }) };
    },

    async update({ urn, olds, news, preview }) {
      const [old, inputs] = [readState(urn, olds), plain(read(news))];
      if (preview) return { properties: typeOf(urn) === COPY ? news : unrun(news) };
      if (typeOf(urn) !== COPY) {
        return { properties: write({ ...read(news), ...(await run(urn, inputs.update ?? inputs.create, inputs)) }) };
      }
      if (old.source.hash !== inputs.source.hash || old.remotePath !== inputs.remotePath) await copyToRemote(inputs);
      return { properties: news };
    },

    async delete({ urn, properties }) {
      const state = readState(urn, properties);
      await run(urn, state.delete, state);
      return {};
    },
  });
  if (engineAddress) watchEngine(engineAddress, () => process.exit(1));
  process.on("SIGINT", () => process.exit(0));
  console.log(server.port);
}

void main();
