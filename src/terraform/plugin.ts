import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Channel } from "../../proto/client.ts";
import type { Environment } from "../sources/home.ts";
import { PROTOCOL_5, PROTOCOL_6 } from "./protocol.ts";

/** A fixed value by which a provider tells that it was started as a plugin. */
const COOKIE = "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2";
const START_TIMEOUT_MS = 60_000;
/** A provider does not notice when its parent is killed, so it is not kept waiting for long. */
const IDLE_MS = 500;

export interface Connection {
  readonly channel: Channel;
  readonly protocol: typeof PROTOCOL_5;
}

interface Process {
  readonly connection: Promise<Connection>;
  stop(): void;
}

/** A Terraform provider's executable, run while there are calls for it. It is never configured. */
export class TerraformPlugin {
  readonly #executable: string;
  readonly #environment: Environment;
  #process: Process | undefined;
  #calls = 0;
  #idle: NodeJS.Timeout | undefined;

  constructor(executable: string, environment: Environment) {
    this.#executable = executable;
    this.#environment = environment;
  }

  async use<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    clearTimeout(this.#idle);
    this.#calls++;
    try {
      this.#process ??= start(this.#executable, this.#environment);
      return await work(await this.#process.connection);
    } finally {
      if (--this.#calls === 0 && this.#process) this.#idle = setTimeout(() => this.close(), IDLE_MS);
    }
  }

  close(): void {
    clearTimeout(this.#idle);
    this.#process?.stop();
    this.#process = undefined;
  }
}

function start(executable: string, environment: Environment): Process {
  // Only this user can enter the directory, so the socket in it needs no TLS.
  const directory = mkdtempSync(join(tmpdir(), "pulumi-hcl-"));
  const env = {
    ...environment,
    TF_PLUGIN_MAGIC_COOKIE: COOKIE,
    PLUGIN_PROTOCOL_VERSIONS: "5,6",
    PLUGIN_UNIX_SOCKET_DIR: directory,
    PLUGIN_CLIENT_CERT: undefined,
  };
  const child = spawn(executable, [], { env, cwd: directory, stdio: ["ignore", "pipe", "ignore"] });
  const connection = firstLine(child).then(connect);
  const stop = (): void => {
    process.off("exit", stop);
    connection.then(
      ({ channel }) => channel.close(),
      () => {},
    );
    child.kill("SIGKILL");
    rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  };
  process.once("exit", stop);
  return { connection, stop };
}

function firstLine(child: ChildProcess): Promise<string> {
  return new Promise<string>((resolve, reject) => {
    let text = "";
    setTimeout(() => reject(new Error("it did not start within a minute")), START_TIMEOUT_MS).unref();
    child.on("error", reject);
    child.on("close", (code, signal) => reject(new Error(`it ended with ${signal ?? `exit code ${code}`}`)));
    child.stdout?.setEncoding("utf8").on("data", (chunk: string) => {
      if (!text.includes("\n")) text += chunk;
      if (text.includes("\n")) resolve(text.slice(0, text.indexOf("\n")));
    });
  });
}

/** The line is like `1|6|unix|/tmp/plugin123|grpc|`. */
function connect(line: string): Connection {
  const [, version, network, address] = line.trim().split("|");
  if (!address || (version !== "5" && version !== "6")) throw new Error("it does not speak protocol 5 or 6");
  return {
    channel: new Channel(network === "unix" ? `unix:${address}` : address),
    protocol: version === "5" ? PROTOCOL_5 : PROTOCOL_6,
  };
}
