import type { SecureContext } from "node:tls";
import { SocksClient } from "socks";
import { buildConnector } from "undici";
import { loginOf } from "./address.ts";

const DEFAULT_PORT = 1080;

/** Opens connections through a SOCKS 5 proxy, which also looks up the host's name. */
export function socksConnector(
  proxy: URL,
  tls: { readonly timeout: number; readonly secureContext?: SecureContext },
): buildConnector.connector {
  const secure = buildConnector(tls);
  const { user: userId, password } = loginOf(proxy) ?? {};
  const host = proxy.hostname.replace(/^\[|\]$/g, "");
  return (target, done) => {
    const isSecure = target.protocol === "https:";
    SocksClient.createConnection({
      command: "connect",
      proxy: { type: 5, host, port: Number(proxy.port) || DEFAULT_PORT, userId, password },
      destination: { host: target.hostname, port: Number(target.port) || (isSecure ? 443 : 80) },
      timeout: tls.timeout,
    }).then(
      ({ socket }) => (isSecure ? secure({ ...target, httpSocket: socket }, done) : done(null, socket)),
      (cause: Error) => done(cause, null),
    );
  };
}
