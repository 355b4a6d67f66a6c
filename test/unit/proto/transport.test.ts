// Each side is checked against @grpc/grpc-js and Pulumi's own stubs.
import { once } from "node:events";
import { constants, createServer } from "node:http2";
import type { AddressInfo } from "node:net";
import { promisify } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { LoaderService } from "@pulumi/pulumi/proto/codegen/loader_grpc_pb.js";
import { GetSchemaResponse } from "@pulumi/pulumi/proto/codegen/loader_pb.js";
import { LanguageRuntimeClient } from "@pulumi/pulumi/proto/language_grpc_pb.js";
import { InstallDependenciesRequest, PackRequest } from "@pulumi/pulumi/proto/language_pb.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { Channel } from "../../../proto/client.ts";
import { LanguageRuntime } from "../../../proto/generated/language.ts";
import { Loader } from "../../../proto/generated/loader.ts";
import { type Handlers, serve } from "../../../proto/server.ts";
import { Status } from "../../../proto/service.ts";

const AWKWARD_TEXT = " 100% naïve\n😀 ";

function channelTo(address: string) {
  const channel = new Channel(address);
  onTestFinished(() => channel.close());
  return channel;
}

async function started(handlers: Handlers<typeof LanguageRuntime>) {
  const server = await serve(LanguageRuntime, handlers);
  onTestFinished(() => server.close());
  return server;
}

describe("the server", () => {
  async function clientOf(handlers: Handlers<typeof LanguageRuntime>) {
    const client = new LanguageRuntimeClient((await started(handlers)).address, grpc.credentials.createInsecure());
    onTestFinished(() => client.close());
    return { client, pack: promisify(client.pack.bind(client)) };
  }

  test("answers, and streams in order", async () => {
    const { client, pack } = await clientOf({
      pack: ({ packageDirectory }) => ({ artifactPath: `${packageDirectory}.sdk` }),
      async installDependencies(_, { send }) {
        for (const text of ["one", "two"]) send({ stdout: Buffer.from(text) });
      },
    });
    expect((await pack(new PackRequest().setPackageDirectory("a"))).getArtifactPath()).toBe("a.sdk");
    const responses = await client.installDependencies(new InstallDependenciesRequest()).toArray();
    expect(responses.map((response) => Buffer.from(response.getStdout_asU8()).toString())).toEqual(["one", "two"]);
  });

  test("turns an exception into a status, however long its message", async () => {
    const { pack } = await clientOf({ pack: (request) => Promise.reject(new Error(request.packageDirectory)) });
    const failure = (text: string) => pack(new PackRequest().setPackageDirectory(text)).catch((cause) => cause);
    expect(await failure(AWKWARD_TEXT)).toMatchObject({ code: Status.UNKNOWN, details: AWKWARD_TEXT });
    expect((await failure("語".repeat(100_000))).details).toMatch(/^語{5000}…$/);
  });

  test("says which methods it lacks", async () => {
    const { pack } = await clientOf({});
    await expect(pack(new PackRequest())).rejects.toMatchObject({ code: Status.UNIMPLEMENTED });
  });

  test("tells a handler that its caller has cancelled", async () => {
    let cancelled: Promise<unknown> | undefined;
    const { client } = await clientOf({
      async installDependencies(_, { send, signal }) {
        cancelled = new Promise((resolve) => signal.addEventListener("abort", () => resolve(signal.aborted)));
        send({});
        await cancelled;
        send({});
      },
    });
    const stream = client.installDependencies(new InstallDependenciesRequest()).on("error", () => {});
    await new Promise((resolve) => stream.once("data", resolve));
    stream.cancel();
    expect(await cancelled).toBe(true);
  });
});

describe("a channel", () => {
  /** Answers with the package's name, or if there is a version, fails with that. */
  async function loaderChannel() {
    const server = new grpc.Server();
    onTestFinished(() => server.forceShutdown());
    server.addService(LoaderService, {
      getSchema({ request }, answer) {
        if (request.getVersion() !== "") answer({ code: Status.NOT_FOUND, details: request.getVersion() });
        else answer(null, new GetSchemaResponse().setSchema(Buffer.from(request.getPackage())));
      },
    });
    const port = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", grpc.ServerCredentials.createInsecure());
    return channelTo(`127.0.0.1:${port}`);
  }

  test("gets answers and errors", async () => {
    const channel = await loaderChannel();
    expect(String((await channel.call(Loader.getSchema, { package: "aws" })).schema)).toBe("aws");
    await expect(channel.call(Loader.getSchema, { version: AWKWARD_TEXT })).rejects.toMatchObject({
      code: Status.NOT_FOUND,
      message: AWKWARD_TEXT,
    });
  });

  const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index));

  test.each([
    ["just too long to pass unseen", "a".repeat(14_000)],
    ["of 80 KB in every character", `${PRINTABLE}${AWKWARD_TEXT}${"eat".repeat(100)}`.repeat(200)],
    ["that Huffman's code would lengthen", "~".repeat(80_000)],
    ["of 2 MB", "error".repeat(400_000)],
  ])("gets an error %s whole, and the calls around it too", async (_, version) => {
    const channel = await loaderChannel();
    const answer = async () => (await channel.call(Loader.getSchema, { package: "x".repeat(200_000) })).schema.length;
    const isWhole = () => channel.call(Loader.getSchema, { version }).catch(({ message }) => message === version);
    expect(await Promise.all([answer(), isWhole(), isWhole(), answer()])).toEqual([200_000, true, true, 200_000]);
    expect(await answer()).toBe(200_000);
  });

  test("for short errors, tells the server how long they may be", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const channel = new Channel(`127.0.0.1:${(server.address() as AddressInfo).port}`, { shortErrors: true });
    const call = channel.call(Loader.getSchema, {}).catch(({ code }) => code);
    const [stream] = await once(server, "stream");
    expect(stream.session.remoteSettings.maxHeaderListSize).toBeLessThan(64 * 1024);
    // Go's server does this when an error would pass the limit.
    stream.on("error", () => {}).close(constants.NGHTTP2_INTERNAL_ERROR);
    expect(await call).toBe(Status.UNAVAILABLE);
    channel.close();
  });

  test("carries messages past the usual limits of gRPC and of Node", async () => {
    const server = await started({ pack: ({ packageDirectory }) => ({ artifactPath: packageDirectory }) });
    const packageDirectory = "x".repeat(12 * 1024 * 1024);
    const { artifactPath } = await channelTo(server.address).call(LanguageRuntime.pack, { packageDirectory });
    expect(artifactPath === packageDirectory).toBe(true);
  });

  test("fails a call whose server goes away, and the next one too", async () => {
    const server = await started({ pack: () => new Promise(() => void server.close()) });
    const channel = channelTo(server.address);
    await expect(channel.call(LanguageRuntime.pack, {})).rejects.toMatchObject({ code: Status.UNAVAILABLE });
    await expect(channel.call(LanguageRuntime.pack, {})).rejects.toMatchObject({ code: Status.UNAVAILABLE });
  });

  test("cancels its calls when it is closed", async () => {
    const channel = channelTo((await started({ pack: () => new Promise(() => channel.close()) })).address);
    await expect(channel.call(LanguageRuntime.pack, {})).rejects.toMatchObject({ code: Status.CANCELLED });
    await expect(channel.call(LanguageRuntime.pack, {})).rejects.toMatchObject({ code: Status.CANCELLED });
  });
});
