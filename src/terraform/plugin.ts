import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { Channel } from "../../proto/client.ts";
import type { Codec, Received, Sent } from "../../proto/codec.ts";
import { type Method, RpcError, Status } from "../../proto/service.ts";
import { errorCode } from "../functions/files/error-code.ts";
import type { Environment } from "../sources/home.ts";
import { LastOutput } from "./last-output.ts";
import type { Protocol } from "./protocol.ts";
import { PROTOCOLS } from "./protocol.ts";

/** A fixed value by which a provider tells that it was started as a plugin. */
const COOKIE = "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2";
const START_TIMEOUT_MS = 60_000;
/** How long a provider that has dropped its connection may take to end. */
const LAST_WORDS_MS = 2000;
/** What a provider prints goes to this stream, and blocks the provider once nobody takes it. */
const PRINTED_OUTPUT = "/plugin.GRPCStdio/StreamStdio";
/** Unless told otherwise, the SDKs write several lines of log for every call. */
const QUIET = {
  TF_LOG_SDK: "off",
  TF_LOG_SDK_PROTO: "off",
  TF_LOG_SDK_FRAMEWORK: "off",
  TF_LOG_SDK_HELPER_SCHEMA: "off",
};

/** Where and how a provider is run. */
export interface Launch {
  readonly executable: string;
  /** What its relative paths start from: the program's directory. */
  readonly directory: string;
  readonly environment: Environment;
}

/** A provider's process would not start, has ended, or has refused a call outright. The message is a clause. */
export class PluginError extends Error {
  /** The last that it wrote to standard error, which may hold secrets. */
  readonly output: string;

  constructor(message: string, output = "") {
    super(message);
    this.output = output;
  }
}

interface Connection {
  readonly channel: Channel;
  readonly protocol: Protocol;
}

/** A running Terraform provider. It ends with `close`, and at the latest when this process exits. */
export class Plugin {
  readonly #child: ChildProcess;
  /** Only this user can enter it, so the socket in it needs no TLS. */
  readonly #socketDirectory = mkdtempSync(join(tmpdir(), "pulumi-hcl-"));
  readonly #output = new LastOutput();
  readonly #ended: Promise<PluginError>;
  readonly #connection: Promise<Connection>;
  #channel: Channel | undefined;
  #socket: string | undefined;

  constructor({ executable, directory, environment }: Launch) {
    const env = {
      ...QUIET,
      ...environment,
      TF_PLUGIN_MAGIC_COOKIE: COOKIE,
      PLUGIN_PROTOCOL_VERSIONS: "5,6",
      PLUGIN_UNIX_SOCKET_DIR: this.#socketDirectory,
      PLUGIN_CLIENT_CERT: undefined,
    };
    this.#child = spawn(executable, [], { env, cwd: directory, stdio: ["ignore", "pipe", "pipe"] });
    this.#child.stderr?.setEncoding("utf8").on("data", (text: string) => this.#output.add(text));
    this.#ended = once(this.#child, "close").then(
      ([code, signal]) => new PluginError(`it ended with ${signal ?? `exit code ${code}`}`, this.#output.text()),
      (cause: unknown) => new PluginError(`${executable} could not be run (${errorCode(cause)})`),
    );
    this.#connection = this.#connect();
    this.#connection.catch(() => this.close());
    process.once("exit", this.close);
  }

  /** Rejects with a `PluginError`. Gives undefined for a method that the provider is too old to have. */
  async tryCall<Q extends Codec, R extends Codec>(
    pick: (protocol: Protocol) => Method<Q, R, false>,
    request: Sent<Q>,
  ): Promise<Received<R> | undefined> {
    const { channel, protocol } = await this.#connection;
    try {
      return await channel.call(pick(protocol), request);
    } catch (cause) {
      if (!(cause instanceof RpcError)) throw cause;
      if (cause.code === Status.UNIMPLEMENTED) return undefined;
      const failure = new PluginError("it failed a call", cause.message);
      if (cause.code !== Status.UNAVAILABLE) throw failure;
      throw await Promise.race([this.#ended, delay(LAST_WORDS_MS, failure, { ref: false })]);
    }
  }

  /** Rejects with a `PluginError`. */
  async call<Q extends Codec, R extends Codec>(
    pick: (protocol: Protocol) => Method<Q, R, false>,
    request: Sent<Q>,
  ): Promise<Received<R>> {
    const response = await this.tryCall(pick, request);
    if (response === undefined) throw new PluginError(`it is too old to know ${basename(pick(PROTOCOLS[6]).path)}`);
    return response;
  }

  readonly close = (): void => {
    process.off("exit", this.close);
    this.#channel?.close();
    this.#child.kill("SIGKILL");
    // An older provider puts its socket where it likes.
    if (this.#socket !== undefined && statSync(this.#socket, { throwIfNoEntry: false })?.isSocket())
      rmSync(this.#socket, { force: true });
    rmSync(this.#socketDirectory, { recursive: true, force: true, maxRetries: 3 });
  };

  async #connect(): Promise<Connection> {
    const tooSlow = delay(START_TIMEOUT_MS, new PluginError("it did not start within a minute"), { ref: false });
    const line = await Promise.race([firstLine(this.#child), this.#ended, tooSlow]);
    if (line instanceof PluginError) throw line;
    // The line is like `1|6|unix|/tmp/plugin123|grpc|`.
    const [, version, network, address] = line.trim().split("|");
    if (!address || (version !== "5" && version !== "6")) throw new PluginError("it does not speak protocol 5 or 6");
    this.#socket = network === "unix" ? address : undefined;
    this.#channel = new Channel(network === "unix" ? `unix:${address}` : address, { shortErrors: true });
    this.#channel.discard(PRINTED_OUTPUT);
    return { channel: this.#channel, protocol: PROTOCOLS[version] };
  }
}

function firstLine(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    let text = "";
    child.stdout?.setEncoding("utf8").on("data", (chunk: string) => {
      if (!text.includes("\n")) text += chunk;
      if (text.includes("\n")) resolve(text.slice(0, text.indexOf("\n")));
    });
  });
}
