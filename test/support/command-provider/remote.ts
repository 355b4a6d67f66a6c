import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { connect } from "node:net";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { Json } from "../project.ts";
import { outcomeOf } from "./local.ts";

/** Calls one of ssh2's methods that take a callback. */
const call = (target: Json, method: string, ...args: unknown[]): Promise<Json> =>
  promisify(target[method]).call(target, ...args);

const agentOf = ({ agentSocketPath }: Json) => agentSocketPath ?? (process.env.SSH_AUTH_SOCK || undefined);

function dialOnce({ host, port = 22, user = "root", hostKey, ...settings }: Json, sock?: unknown): Promise<Json> {
  const client = new (require("ssh2").Client)();
  return new Promise((resolve, reject) => {
    client.on("ready", () => resolve(client)).on("error", reject);
    client.connect({
      host,
      port,
      sock,
      username: user,
      password: settings.password,
      privateKey: settings.privateKey,
      passphrase: settings.privateKeyPassword,
      agent: agentOf(settings),
      // Only the algorithm with the name of the key's type, which for RSA is the one that signs with SHA-1.
      algorithms: hostKey && { serverHostKey: [hostKey.split(/\s+/)[0]] },
      readyTimeout: 1000 * (settings.perDialTimeout ?? 15) + 10_000,
      hostVerifier(key: Buffer) {
        const matches = hostKey === undefined || hostKey.split(/\s+/)[1] === key.toString("base64");
        if (!matches) reject(new Error("ssh: handshake failed: ssh: host key mismatch"));
        return matches;
      },
    });
  });
}

async function dial(endpoint: Json, proxy?: Json) {
  const agent = agentOf(endpoint);
  if (agent !== undefined) {
    // An agent that does not answer is an error, even with a password or a key at hand.
    const socket = connect(agent);
    await once(socket, "connect");
    socket.destroy();
  }
  for (let attempt = 0; ; attempt++) {
    try {
      return await dialOnce(
        endpoint,
        proxy && (await call(proxy, "forwardOut", "", 0, endpoint.host, endpoint.port ?? 22)),
      );
    } catch (cause) {
      if (attempt === (endpoint.dialErrorLimit ?? 10)) throw cause;
      await sleep(Math.min(100 * 1.5 ** attempt, 5000));
    }
  }
}

async function connected<T>(connection: Json, work: (client: Json) => Promise<T>) {
  const proxy = connection.proxy && (await dial(connection.proxy));
  const client = await dial(connection, proxy);
  try {
    return await work(client);
  } finally {
    client.end();
    proxy?.end();
  }
}

export function runRemotely(command: string, { connection, environment, stdin }: Json) {
  return connected(connection, async (client) => {
    const channel = await call(client, "exec", command, { env: environment });
    channel.end(stdin);
    return outcomeOf(channel, channel, channel.stderr);
  });
}

export function copyToRemote({ connection, source, remotePath }: Json) {
  return connected(connection, async (client) => {
    const sftp = await call(client, "sftp");
    const isDirectory = async (path: string) => (await call(sftp, "stat", path).catch(() => {}))?.isDirectory();

    async function makeDirectory(path: string) {
      if (await isDirectory(path)) return;
      if (dirname(path) !== path) await makeDirectory(dirname(path));
      await call(sftp, "mkdir", path);
    }

    async function writeFile(path: string, content: Buffer) {
      await makeDirectory(dirname(path));
      await call(sftp, "writeFile", path, content);
    }

    async function copy(from: string, to: string) {
      if (!statSync(from).isDirectory()) return writeFile(to, readFileSync(from));
      await makeDirectory(to);
      for (const name of readdirSync(from)) await copy(join(from, name), join(to, name));
    }

    if (source.path === undefined) {
      await writeFile(remotePath, Buffer.from(source.text ?? ""));
    } else {
      const inside = statSync(source.path).isDirectory() ? !source.path.endsWith("/") : await isDirectory(remotePath);
      await copy(source.path, inside ? join(remotePath, basename(source.path)) : remotePath);
    }
    return {};
  });
}
