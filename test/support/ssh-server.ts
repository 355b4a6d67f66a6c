// A real SSH server on loopback. It runs commands with /bin/sh, and serves SFTP, in a temporary home directory.
import { spawn } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect } from "node:net";
import { resolve } from "node:path";
import ssh2 from "ssh2";
import { temporaryDirectory } from "./files.ts";
import type { Json } from "./project.ts";

const { STATUS_CODE, flagsToString } = ssh2.utils.sftp;

export function generateSshKey(isRsa = false) {
  const { privateKey: key } = isRsa
    ? generateKeyPairSync("rsa", { modulusLength: 2048 })
    : generateKeyPairSync("ec", { namedCurve: "P-256" });
  const privateKey = key.export({ type: isRsa ? "pkcs1" : "sec1", format: "pem" }).toString();
  const parsed = ssh2.utils.parseKey(privateKey);
  return { privateKey, parsed, publicKey: `${parsed.type} ${parsed.getPublicSSH().toString("base64")}` };
}

export type SshServer = Awaited<ReturnType<typeof startSshServer>>;

/**
 * As a bastion it forwards only to the loopback ports in `forwardsTo`. With `rsa`, its host key is one that signs only
 * with SHA-2, as in OpenSSH 8.8 and later.
 */
export async function startSshServer({
  user = "deploy",
  password = "quince-4417",
  forwardsTo = [] as number[],
  rsa = false,
} = {}) {
  const home = temporaryDirectory();
  const [hostKey, userKey] = [generateSshKey(rsa), generateSshKey()];
  /** The method of each successful login. */
  const logins: string[] = [];
  const clients = new Set<Json>();

  function isAuthentic({ username, method, key, signature, blob, hashAlgo, ...attempt }: Json) {
    if (username !== user) return false;
    if (method === "password") return attempt.password === password;
    if (method !== "publickey" || !key.data.equals(userKey.parsed.getPublicSSH())) return false;
    return signature === undefined || userKey.parsed.verify(blob, signature, hashAlgo) === true;
  }

  const server = new ssh2.Server({ hostKeys: [hostKey.privateKey] }, (client: Json) => {
    let method = "";
    clients.add(client.on("error", () => {}));
    client.on("authentication", (attempt: Json) => {
      method = attempt.method;
      if (isAuthentic(attempt)) attempt.accept();
      else attempt.reject(["password", "publickey"]);
    });
    client.on("ready", () => logins.push(method));
    client.on("session", (accept: Json) => {
      accept()
        .on("exec", (open: Json, _: unknown, { command }: Json) => execute(open(), command, home))
        .on("sftp", (open: Json) => serveFiles(open(), home));
    });
    client.on("tcpip", (accept: Json, reject: Json, { destPort }: Json) => {
      if (!forwardsTo.includes(destPort)) return reject();
      const channel = accept();
      channel.pipe(connect(destPort, "127.0.0.1").on("error", () => channel.close())).pipe(channel);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    port: server.address().port as number,
    hostKey: hostKey.publicKey,
    privateKey: userKey.privateKey,
    user,
    password,
    home,
    logins,
    close() {
      for (const client of clients) client.end();
      server.close();
    },
  };
}

function execute(channel: Json, command: string, home: string) {
  const child = spawn("/bin/sh", ["-c", command], {
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: home },
  });
  channel.pipe(child.stdin.on("error", () => {}));
  child.stdout.pipe(channel, { end: false });
  child.stderr.pipe(channel.stderr, { end: false });
  child.on("close", (status) => {
    channel.exit(status ?? 1);
    channel.end();
  });
}

/** As much of SFTP as an upload needs. */
function serveFiles(sftp: Json, home: string) {
  const descriptorOf = (handle: Buffer) => Number(String(handle));
  const stat = (id: number, path: string) => sftp.attrs(id, fs.statSync(resolve(home, path)));
  const queries = {
    STAT: stat,
    LSTAT: stat,
    OPEN: (id: number, path: string, flags: number) =>
      sftp.handle(id, Buffer.from(String(fs.openSync(resolve(home, path), flagsToString(flags) ?? "w")))),
  };
  const actions = {
    MKDIR: (path: string) => fs.mkdirSync(resolve(home, path)),
    WRITE: (handle: Buffer, at: number, data: Buffer) => fs.writeSync(descriptorOf(handle), data, 0, data.length, at),
    CLOSE: (handle: Buffer) => fs.closeSync(descriptorOf(handle)),
  };
  const on = (name: string, handler: Json) =>
    sftp.on(name, (id: number, ...args: unknown[]) => {
      try {
        handler(id, ...args);
      } catch (cause) {
        sftp.status(id, (cause as Json).code === "ENOENT" ? STATUS_CODE.NO_SUCH_FILE : STATUS_CODE.FAILURE);
      }
    });
  for (const [name, query] of Object.entries(queries)) on(name, query);
  for (const [name, action] of Object.entries<Json>(actions)) {
    on(name, (id: number, ...args: unknown[]) => {
      action(...args);
      sftp.status(id, STATUS_CODE.OK);
    });
  }
  sftp.on("end", () => sftp.end());
}
