import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { temporaryDirectory } from "../../support/files.ts";
import {
  basic,
  bytes,
  cutOff,
  inTurn,
  makeCertificate,
  requiring,
  startServer,
  status,
  tarball,
} from "../../support/module-servers.ts";
import { callOf, machine, scratchDirectory } from "./machine.ts";

const scratch = scratchDirectory();
const certificate = makeCertificate(scratch);
const [web, other, secure] = await Promise.all([startServer(), startServer(), startServer(certificate)]);
afterAll(() => {
  for (const server of [web, other, secure]) server.close();
});
const one = await tarball({ "main.tf": "one", "net-1/vpc/main.tf": "inner" });
const two = await tarball({ "main.tf": "two" });

describe.concurrent("archives over HTTP", () => {
  it("downloads once for all subdirectories, and not at all with a warm cache", async () => {
    const url = web.serve("/warm.tar.gz", bytes(one));
    const user = machine(scratch);
    const progress: string[] = [];
    const resolver = user.open({ progress: (line) => progress.push(line) });
    const [root, inner] = await Promise.all([url, `${url}//*/vpc`].map((source) => resolver.resolve(callOf(source))));
    await resolver.saveLock();
    expect(inner).toEqual({ packageDirectory: root?.directory, directory: join(root?.directory ?? "", "net-1/vpc") });
    expect(root?.directory.startsWith(user.cache)).toBe(true);
    expect(await user.read(`${url}//net-1/vpc`)).toBe("inner");
    expect(progress).toEqual([`Fetching ${url}`]);
    expect(web.requestsFor("/warm")).toHaveLength(1);
    expect(await user.failure(`${url}//vpc`)).toMatchObject({ hint: 'In place of "vpc" it has: net-1.' });
  });

  it("refuses content that differs from the lock file, until an upgrade", async () => {
    const url = web.serve("/changing.tgz", inTurn(bytes(one), bytes(two)));
    const first = machine(scratch);
    await first.install(url);
    const second = machine(scratch, {}, first.projectDirectory);
    expect(await second.failure(url)).toMatchObject({ summary: "Module has changed" });
    expect(await second.read(url, undefined, { upgrade: true })).toBe("two");
    expect(await first.read(url)).toBe("two");
  });

  it("follows a server's pointer to another source", async () => {
    const url = web.serve("/target", bytes(one));
    const header = web.serve("/by-header", status(204, { "x-terraform-get": "./target//net-1?archive=tgz" }));
    const page = web.serve("/by-page", bytes(`<html><meta name="terraform-get" content="${url}"></html>`));
    const user = machine(scratch);
    expect([await user.read(`${header}//vpc`), await user.read(page)]).toEqual(["inner", "one"]);
    expect(await user.read(`${header}//vpc`)).toBe("inner");
    expect(web.requestsFor("/by-header").map((request) => request.url)).toEqual(["/by-header?terraform-get=1"]);
    const loop = web.serve("/loop", status(204, { "x-terraform-get": "./loop" }));
    expect(await user.failure(loop)).toMatchObject({ summary: "Invalid download location" });
  });

  it("checks a checksum", async () => {
    const url = web.serve("/summed.tgz", bytes(one));
    const sum = (content: Buffer) => `${url}?checksum=sha256:${createHash("sha256").update(content).digest("hex")}`;
    const user = machine(scratch);
    expect(await user.read(sum(one))).toBe("one");
    expect(await user.failure(sum(two))).toMatchObject({ summary: "Module checksum mismatch" });
  });

  it("tries again after 429, 5xx and a cut-off download", async () => {
    const now = { "retry-after": "0" };
    const url = web.serve("/flaky.tgz", inTurn(cutOff(one), status(429, now), status(503, now), bytes(one)));
    expect(await machine(scratch).read(url)).toBe("one");
  });

  it.each([
    ["missing", status(404), 1, "Module not found", "404 Not Found"],
    ["private", status(401), 1, "Module access denied", "401 Unauthorized"],
    ["busy", status(429, { "retry-after": "0" }), 4, "Module download failed", "429 Too Many Requests"],
    ["page", bytes("<html>"), 1, "Not a module archive", "neither a zip file nor a tarball"],
    ["huge", status(200, { "content-length": "600000000" }), 1, "Module too large", "limit of 512 MiB"],
    ["circle", status(302, { location: "/circle.zip" }), 11, "Module download failed", "more than 10 times"],
    ["local", status(302, { location: "file:///a.zip" }), 1, "Module download failed", "not to an http or https URL"],
    ["silent", () => {}, 1, "Module download failed", "timed out"],
  ])("reports a server that is %s, and keeps nothing", async (name, handler, requests, summary, detail) => {
    const user = machine(scratch, name === "silent" ? { TF_REGISTRY_CLIENT_TIMEOUT: "0.2" } : {});
    const failure = await user.failure(web.serve(`/${name}.zip`, handler));
    expect(failure).toMatchObject({ summary, detail: expect.stringContaining(detail) });
    expect(web.requestsFor(`/${name}.zip`)).toHaveLength(requests);
    expect(readdirSync(user.cache, { recursive: true })).toEqual([".staging"]);
  });

  it("stops when the run is cancelled", async () => {
    const cancel = new AbortController();
    const url = web.serve("/slow.zip", () => cancel.abort());
    const failure = await machine(scratch).failure(url, undefined, { signal: cancel.signal });
    expect(failure?.summary).toBe("Module download cancelled");
  });

  it("sends a URL's credentials to its own server alone, and neither shows nor stores them", async () => {
    const elsewhere = other.serve("/moved.tgz", bytes(one));
    web.serve("/login.tgz", requiring(basic("me:s3cret@"), status(302, { location: "/second" })));
    web.serve("/second", requiring(basic("me:s3cret@"), status(302, { location: elsewhere })));
    const user = machine(scratch);
    expect(await user.read(`http://me:s3cret%40@${web.host}/login.tgz?token=s3cret%2b`)).toBe("one");
    expect(web.requestsFor("/login")[0]?.url).toBe("/login.tgz?token=s3cret%2b");
    expect(other.requestsFor("/moved").map(({ headers }) => headers.authorization)).toEqual([undefined]);
    const failure = await user.failure(`http://me:s3cret-old@${web.host}/login.tgz?token=s3cret-old`);
    expect(JSON.stringify(failure) + user.everything()).not.toContain("s3cret");
  });

  it("signs in from .netrc", async () => {
    const user = machine(scratch);
    writeFileSync(join(user.home, ".netrc"), "machine 127.0.0.1\n login me password pw\ndefault login a password b\n");
    expect(await user.read(web.serve("/netrc.tgz", requiring(basic("me:pw"), bytes(one))))).toBe("one");
  });

  it("trusts a private certificate only when told to", async () => {
    const url = secure.serve("/trusted.tgz", bytes(one));
    expect((await machine(scratch).failure(url))?.hint).toContain("SSL_CERT_FILE");
    expect(await machine(scratch, { SSL_CERT_FILE: certificate.file }).read(url)).toBe("one");
  });

  it("trusts the authorities in the system's directories", async () => {
    const directory = temporaryDirectory({ "1a2b3c4d.0": certificate.cert, "notes.txt": "none", "private/key": "" });
    const user = machine(scratch, { SSL_CERT_DIR: `/missing:${directory}` });
    expect(await user.read(secure.serve("/system.tgz", bytes(one)))).toBe("one");
  });

  it("uses a SOCKS address in HTTPS_PROXY, and passes over one in ALL_PROXY", async () => {
    const ports: number[] = [];
    const proxy = createServer(async (socket) => {
      await once(socket, "data");
      socket.write(Buffer.from([5, 0]));
      const [request] = await once(socket, "data");
      ports.push(request.readUInt16BE(request.length - 2));
      const target = connect(Number(new URL(secure.origin).port), "127.0.0.1");
      socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
      socket.on("error", () => target.destroy());
      socket.pipe(target.on("error", () => socket.destroy())).pipe(socket);
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const setting = `socks5://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
    const url = secure.serve("/socks.tgz", bytes(one));
    for (const name of ["ALL_PROXY", "HTTPS_PROXY"]) {
      expect(await machine(scratch, { [name]: setting, SSL_CERT_FILE: certificate.file }).read(url)).toBe("one");
      expect(ports).toEqual(name === "ALL_PROXY" ? [] : [Number(new URL(url).port)]);
    }
    proxy.close();
  });

  it("gives up on a proxy that hangs up instead of opening a tunnel", async () => {
    const proxy = await startServer();
    const user = machine(scratch, { HTTPS_PROXY: proxy.origin });
    await expect(user.read(secure.serve("/hung-up.tgz", bytes(one)))).rejects.toThrow(/proxy closed the connection/);
    proxy.close();
  });

  it("goes through the proxy", async () => {
    const proxy = await startServer();
    const tunnels: unknown[] = [];
    proxy.server.on("connect", (request, socket) => {
      tunnels.push([request.url, request.headers["proxy-authorization"]]);
      const target = connect(Number(new URL(secure.origin).port), "127.0.0.1");
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.on("error", () => target.destroy());
      socket.pipe(target.on("error", () => socket.destroy())).pipe(socket);
    });
    const plain = web.serve("/proxied.tgz", bytes(one));
    proxy.serve(plain, bytes(two));
    const setting = `http://me:pw@${proxy.host}`;
    const variables = { http_proxy: setting, HTTPS_PROXY: setting, SSL_CERT_FILE: certificate.file };
    expect(await machine(scratch, variables).read(plain)).toBe("two");
    expect(await machine(scratch, variables).read(secure.serve("/proxied.tgz", bytes(one)))).toBe("one");
    expect(await machine(scratch, { ...variables, NO_PROXY: "127.0.0.1" }).read(plain)).toBe("one");
    expect(proxy.requests.map(({ headers }) => headers["proxy-authorization"])).toEqual([basic("me:pw")]);
    expect(tunnels).toEqual([[secure.host, basic("me:pw")]]);
    proxy.close();
  });
});

describe.concurrent("the cache", () => {
  const url = web.serve("/cached.tgz", bytes(one));

  it("serves several runs at once", async () => {
    const user = machine(scratch);
    expect(await Promise.all([1, 2, 3, 4].map(() => user.read(url)))).toEqual(["one", "one", "one", "one"]);
    expect(readdirSync(user.cache)).toHaveLength(2);
    expect(user.pins()).toHaveLength(1);
  });

  it("replaces an entry that has lost a file, and clears abandoned downloads", async () => {
    const user = machine(scratch);
    rmSync(join((await user.install(url)).directory, "main.tf"));
    for (const name of ["old", "running"]) mkdirSync(join(user.cache, ".staging", name));
    utimesSync(join(user.cache, ".staging", "old"), 0, 0);
    expect(await user.read(url)).toBe("one");
    expect(readdirSync(join(user.cache, ".staging"))).toEqual(["running"]);
  });

  it("moves with PULUMI_HOME", async () => {
    const { directory } = await machine(scratch, { PULUMI_HOME: join(scratch, "moved") }).install(url);
    expect(directory.startsWith(join(scratch, "moved", "modules"))).toBe(true);
  });
});

describe.concurrent("the lock file", () => {
  const [a = "", b = ""] = ["/a.tgz", "/b.tgz"].map((path) => web.serve(path, bytes(two)));

  it("is sorted, is not rewritten without news, and loses entries only when pruned", async () => {
    const user = machine(scratch);
    await user.install(b);
    await user.install(a);
    const { content } = user.pins()[0];
    const modules = [a, b].map((source) => ({ source, content }));
    expect(readFileSync(user.lockFile, "utf8")).toBe(`${JSON.stringify({ formatVersion: 2, modules }, null, 2)}\n`);
    const { ino } = statSync(user.lockFile);
    await user.install(b);
    expect(statSync(user.lockFile).ino).toBe(ino);
    const resolver = user.open();
    await resolver.resolve(callOf(b));
    await resolver.saveLock({ prune: true });
    expect(user.pins()).toEqual([{ source: b, content }]);
    await user.open().saveLock({ prune: true });
    await user.open().saveLock({ prune: true });
    expect(readdirSync(user.projectDirectory)).toEqual([]);
  });

  it.each([
    ["<<<<<<< HEAD", "Damaged lock file"],
    ['{"formatVersion":1,"modules":[{"source":"a","content":"git:../../a"}]}', "Damaged lock file"],
    ['{"formatVersion":3}', "Lock file from a newer release"],
  ])("is left alone when it reads %s", async (text, summary) => {
    const user = machine(scratch);
    writeFileSync(user.lockFile, text);
    expect(await user.failure(a)).toMatchObject({ summary });
    expect(readFileSync(user.lockFile, "utf8")).toBe(text);
  });

  it("is rebuilt by an upgrade when it is damaged", async () => {
    const user = machine(scratch);
    writeFileSync(user.lockFile, "<<<<<<< HEAD");
    await user.install(a, undefined, { upgrade: true });
    expect(user.pins()).toMatchObject([{ source: a }]);
  });
});

it("unpacks an archive that is on this machine, and follows it as it changes", async () => {
  const user = machine(scratch);
  const path = join(temporaryDirectory({ "m.tgz": one }), "m.tgz");
  expect([await user.read(path), await user.read(`file://${path}//net-1/vpc`)]).toEqual(["one", "inner"]);
  writeFileSync(path, two);
  expect(await user.read(path, undefined, { offline: true })).toBe("two");
  writeFileSync(path, "text");
  expect((await user.failure(path))?.detail).toContain("is neither a directory, a zip file nor a tarball");
});
