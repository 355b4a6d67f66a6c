import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";

export type Handler = (request: IncomingMessage, response: ServerResponse) => void;

export interface Certificate {
  readonly file: string;
  readonly cert: Buffer;
  readonly key: Buffer;
}

/** Self-signed, for 127.0.0.1 and any `hosts`. */
export function makeCertificate(directory: string, hosts: readonly string[] = []): Certificate {
  const [file, key] = [join(directory, "certificate.pem"), join(directory, "key.pem")];
  const options = "-x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=loopback".split(" ");
  const names = ["IP:127.0.0.1", ...hosts.map((host) => `DNS:${host}`)];
  const args = ["req", ...options, "-addext", `subjectAltName=${names}`, "-out", file, "-keyout", key];
  execFileSync("openssl", args, { stdio: "pipe" });
  return { file, cert: readFileSync(file), key: readFileSync(key) };
}

/** An HTTP server on loopback, or with a certificate an HTTPS one. A route that ends in `*` is a prefix. */
export async function startServer(certificate?: Certificate) {
  const routes = new Map<string, Handler>();
  const requests: IncomingMessage[] = [];
  const dispatch: Handler = (request, response) => {
    requests.push(request);
    const [path = ""] = (request.url ?? "").split("?");
    const prefixed = [...routes].find(([route]) => route.endsWith("*") && path.startsWith(route.slice(0, -1)));
    (routes.get(path) ?? prefixed?.[1] ?? status(404))(request, response);
  };
  const server = certificate ? createSecureServer(certificate, dispatch) : createServer(dispatch);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const origin = `${certificate ? "https" : "http"}://${host}`;
  return {
    server,
    host,
    origin,
    requests,
    /** Gives the route's URL. */
    serve(path: string, handler: Handler) {
      routes.set(path, handler);
      return origin + path;
    },
    requestsFor: (path: string) => requests.filter((request) => request.url?.startsWith(path)),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

export type TestServer = Awaited<ReturnType<typeof startServer>>;

export function status(code: number, headers: Record<string, string> = {}): Handler {
  return (_, response) => response.writeHead(code, headers).end();
}

export function bytes(content: Uint8Array | string): Handler {
  return (_, response) => response.end(content);
}

export function json(document: unknown): Handler {
  return bytes(JSON.stringify(document));
}

/** Sends half, then drops the connection. */
export function cutOff(content: Uint8Array): Handler {
  return (_, response) => {
    response.writeHead(200, { "content-length": content.length });
    response.write(content.subarray(0, content.length >> 1), () => response.destroy());
  };
}

/** Each handler answers one request, and the last all that follow. */
export function inTurn(...handlers: Handler[]): Handler {
  return (request, response) => (handlers.length > 1 ? handlers.shift() : handlers[0])?.(request, response);
}

export function requiring(authorization: string, handler: Handler): Handler {
  const challenge = status(401, { "www-authenticate": 'Basic realm="modules"' });
  return (request, response) =>
    (request.headers.authorization === authorization ? handler : challenge)(request, response);
}

export function basic(login: string) {
  return `Basic ${Buffer.from(login).toString("base64")}`;
}

/** Serves one module by the registry protocol. Each version's handler answers its download request. */
export function publish(registry: TestServer, module: string, versions: Record<string, Handler>, token?: string) {
  const guard = (handler: Handler) => (token ? requiring(`Bearer ${token}`, handler) : handler);
  registry.serve("/.well-known/terraform.json", json({ "modules.v1": "/v1/modules/" }));
  const list = { modules: [{ versions: Object.keys(versions).map((version) => ({ version })) }] };
  registry.serve(`/v1/modules/${module}/versions`, guard(json(list)));
  for (const [version, handler] of Object.entries(versions)) {
    registry.serve(`/v1/modules/${module}/${version}/download`, guard(handler));
  }
  return `${registry.host}/${module}`;
}

export type TarEntry = string | { type?: "symlink" | "link" | "fifo"; linkname?: string; mode?: number; text?: string };

export async function tar(entries: Record<string, TarEntry>) {
  const archive = pack();
  for (const [name, entry] of Object.entries(entries)) {
    const { text = "", ...header } = typeof entry === "string" ? { text: entry } : entry;
    archive.entry({ name, ...header }, text);
  }
  archive.finalize();
  return buffer(archive as AsyncIterable<Buffer>);
}

export async function tarball(entries: Record<string, TarEntry>) {
  return gzipSync(await tar(entries));
}

/** A repository on the branch `main`, made without the user's git settings. */
export function makeRepository(directory: string) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1" };
  const settings = ["user.name=test", "user.email=test@example.invalid", "protocol.file.allow=always"];
  const git = (...args: string[]) =>
    execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], {
      cwd: directory,
      env,
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  mkdirSync(directory, { recursive: true });
  git("init", "--initial-branch=main");
  return {
    directory,
    git,
    /** Gives the commit's id. */
    commit(files: Record<string, string>) {
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(directory, name)), { recursive: true });
        writeFileSync(join(directory, name), text);
      }
      git("add", "--all");
      git("commit", "--message=Change");
      return git("rev-parse", "HEAD");
    },
  };
}

/** Serves the repositories under a directory with `git http-backend`. The first path segment is the route's. */
export function gitBackend(root: string): Handler {
  return async (request, response) => {
    const [path = "", query = ""] = (request.url ?? "").split("?");
    const backend = spawn("git", ["http-backend"], {
      env: {
        PATH: process.env.PATH,
        GIT_PROJECT_ROOT: root,
        GIT_HTTP_EXPORT_ALL: "1",
        GIT_PROTOCOL: request.headers["git-protocol"]?.toString(),
        HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
        CONTENT_TYPE: request.headers["content-type"],
        REQUEST_METHOD: request.method,
        PATH_INFO: path.replace(/^\/[^/]+/, ""),
        QUERY_STRING: query,
      },
    });
    request.pipe(backend.stdin);
    const output = await buffer(backend.stdout);
    const split = output.indexOf("\r\n\r\n");
    const lines = output.subarray(0, split).toString().split("\r\n");
    const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
    response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(split + 4));
  };
}
