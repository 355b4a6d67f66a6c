// Drives Pulumi's language conformance suite against the built language host and converter.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { credentials } from "@grpc/grpc-js";
import { LanguageTestClient } from "@pulumi/pulumi/proto/testing/language_grpc_pb.js";
import messages from "@pulumi/pulumi/proto/testing/language_pb.js";
import { TOOLS_BIN } from "../../tools/project.mjs";
import { temporaryDirectory } from "../support/files.ts";
import { type Environment, type Running, startProcess } from "../support/process.ts";
import { serveRemoteAssets } from "./remote-assets.ts";

export interface Outcome {
  /** A test runs on the generated HCL, and if that passes, again on the HCL of its round trip through the converter. */
  result: "passed" | "failed" | "failed the round trip";
  /** The failed assertions, and what the engine printed. */
  report: string;
}

export interface Suite {
  names: string[];
  run(name: string): Promise<Outcome>;
  stop(): Promise<void>;
}

/** One runner, one host and one converter serve all the tests. */
export async function startSuite(): Promise<Suite> {
  const root = temporaryDirectory();
  const work = join(root, "work");
  const assets = await serveRemoteAssets(root, join(work, "source"));
  const env: Environment = {
    ...assets.env,
    PULUMI_HOME: join(root, "home"),
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
    // The suite would compare what is generated with snapshots. This makes it write them instead.
    PULUMI_ACCEPT: "1",
  };
  const processes: Running[] = [];
  let logged = "";

  /** Gives the first line that it prints, which says where it listens. */
  async function start(command: string, args: string[]) {
    const running = startProcess(command, args, { env, cwd: root, timeout: 0 });
    processes.push(running);
    running.child.stderr?.on("data", (text) => {
      logged += text;
    });
    const line = once(createInterface(running.child.stdout as NodeJS.ReadableStream), "line");
    const ended = running.finished.then(({ output }) => Promise.reject(new Error(`${command} ended:\n${output}`)));
    return String((await Promise.race([line, ended]))[0]);
  }

  const engineAddress = await start(join(TOOLS_BIN, "pulumi-test-language"), []);
  const hostPort = await start("pulumi-language-hcl", [engineAddress]);
  const converterPort = await start("pulumi-converter-hcl", []);
  const client = new LanguageTestClient(engineAddress, credentials.createInsecure(), {
    "grpc.max_receive_message_length": -1,
    "grpc.enable_http_proxy": 0,
  });
  const listed = await reply<messages.GetLanguageTestsResponse>((done) =>
    client.getLanguageTests(new messages.GetLanguageTestsRequest(), done),
  );
  const preparation = new messages.PrepareLanguageTestsRequest()
    .setLanguagePluginName("hcl")
    .setLanguagePluginTarget(`127.0.0.1:${hostPort}`)
    .setConverterPluginTarget(`127.0.0.1:${converterPort}`)
    .setTemporaryDirectory(work)
    .setSnapshotDirectory(join(root, "snapshots"))
    .setProvidersDirectory(join(import.meta.dirname, "providers"));
  const prepared = await reply<messages.PrepareLanguageTestsResponse>((done) =>
    client.prepareLanguageTests(preparation, done),
  );

  return {
    names: listed.getTestsList().sort(),
    async run(name) {
      const from = logged.length;
      const request = new messages.RunLanguageTestRequest().setToken(prepared.getToken()).setTest(name);
      const response = await reply<messages.RunLanguageTestResponse>((done) => client.runLanguageTest(request, done));
      // What the host logs goes to the runner's own stderr, beside that of any test that runs at the same time.
      const parts = [...response.getMessagesList(), response.getStdout(), response.getStderr(), logged.slice(from)];
      const report = parts.map((part) => part.slice(0, 6000)).join("\n");
      if (response.getSuccess()) return { result: "passed", report };
      // The runner makes this backend once the first run has passed, and keeps a failed test's directories.
      const isRoundTrip = existsSync(join(work, "backends", `${name}-eject`));
      return { result: isRoundTrip ? "failed the round trip" : "failed", report };
    },
    async stop() {
      client.close();
      assets.close();
      for (const { child } of processes) child.kill();
      await Promise.all(processes.map(({ finished }) => finished));
    },
  };
}

function reply<Response>(send: (done: (error: Error | null, response: Response) => void) => void) {
  return new Promise<Response>((resolve, reject) =>
    send((error, response) => (error ? reject(error) : resolve(response))),
  );
}
