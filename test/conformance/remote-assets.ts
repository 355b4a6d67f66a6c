// One test has the engine download two of its own data files from GitHub. This proxy serves them from loopback instead.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer as createProxy } from "node:http";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { type Environment, runProcess, succeeded } from "../support/process.ts";

const HOST = "raw.githubusercontent.com";

/** `testData` is where the runner unpacks each test's files. The environment is for the runner. */
export async function serveRemoteAssets(
  directory: string,
  testData: string,
): Promise<{ env: Environment; close(): void }> {
  // Elsewhere Go asks the system which certificates to trust, so the download has to be real.
  if (process.platform !== "linux") return { env: {}, close() {} };
  const [key, cert] = [join(directory, "key.pem"), join(directory, "certificate.pem")];
  const identity = ["-subj", `/CN=${HOST}`, "-addext", `subjectAltName=DNS:${HOST}`];
  succeeded(
    await runProcess("openssl", [
      "req",
      "-x509",
      "-newkey",
      "rsa:2048",
      "-nodes",
      "-keyout",
      key,
      "-out",
      cert,
      ...identity,
    ]),
  );

  const files = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (request, response) => {
    const path = join(testData, request.url?.split("/testdata/")[1] ?? "missing");
    if (existsSync(path)) response.end(readFileSync(path));
    else response.writeHead(404).end();
  });
  const proxy = createProxy((_, response) => response.writeHead(403).end());
  proxy.on("connect", (request, socket) => {
    socket.on("error", () => {});
    if (request.url !== `${HOST}:443`) return void socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    files.emit("connection", socket);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  return {
    env: { HTTP_PROXY: url, HTTPS_PROXY: url, NO_PROXY: "127.0.0.1", SSL_CERT_FILE: cert },
    close: () => proxy.close(),
  };
}
