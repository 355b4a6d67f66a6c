// Given an RSA host key, the provider asks for SHA-1 signatures, which OpenSSH has refused since 8.8. Given no key, it
// takes any algorithm, and still checks that the server holds the key that it presents. The relay checks which that is.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { fieldAt, GreetingReader, hostKeyAlgorithms, Message, refusal } from "./greeting.ts";

export interface Server {
  readonly host: string;
  readonly port: number;
}

/** What the server offers for its host key. Undefined if it cannot be reached in time, or does not speak SSH. */
export async function offeredAlgorithms(server: Server, signal: AbortSignal): Promise<string[] | undefined> {
  const socket = connect({ ...server, signal });
  const reader = new GreetingReader();
  try {
    socket.write("SSH-2.0-pulumi_hcl\r\n");
    for await (const chunk of socket) {
      for (const { payload } of reader.read(chunk)) {
        if (payload?.[0] === Message.keyExchangeInit) return hostKeyAlgorithms(payload);
      }
    }
  } catch {
    // The caller tries again, and in the end the provider says what is wrong.
  }
  return undefined;
}

/** Serves a loopback port that leads to the server only if it presents `key`, for as long as the work takes. */
export async function withHostKeyRelay<Result>(
  server: Server,
  key: Buffer,
  work: (port: number) => Promise<Result>,
): Promise<Result> {
  const clients: Socket[] = [];
  const relay = createServer((client) => {
    clients.push(client);
    const remote = connect(server).on("error", () => client.destroy());
    client.on("error", () => remote.destroy()).on("close", () => remote.destroy());
    client.pipe(remote);
    forwardIfKeyIs(key, remote, client);
  });
  try {
    await once(relay.listen(0, "127.0.0.1"), "listening");
    return await work((relay.address() as AddressInfo).port);
  } finally {
    relay.close();
    for (const client of clients) client.destroy();
  }
}

function forwardIfKeyIs(key: Buffer, remote: Socket, client: Socket): void {
  const reader = new GreetingReader();
  let isVerified = false;
  const inspect = (chunk: Buffer): void => {
    try {
      for (const { bytes, payload = Buffer.alloc(0) } of reader.read(chunk)) {
        const [type] = payload;
        const presentsKey = type === Message.keyExchangeReply || type === Message.groupExchangeReply;
        if (presentsKey) isVerified = fieldAt(payload, 1).equals(key);
        if (!isVerified && (presentsKey || type === Message.newKeys)) throw new Error("host key mismatch");
        client.write(bytes);
        if (type !== Message.newKeys) continue;
        client.write(reader.rest);
        remote.off("data", inspect).pipe(client);
        return;
      }
    } catch (cause) {
      remote.destroy();
      client.end(refusal(cause instanceof Error ? cause.message : String(cause)));
    }
  };
  remote.on("data", inspect).on("end", () => client.end());
}
