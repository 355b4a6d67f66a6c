import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** SSH_AGENT_IDENTITIES_ANSWER with no keys, after its length. A client that has none to use asks nothing else. */
const NO_KEYS = Buffer.from([0, 0, 0, 5, 12, 0, 0, 0, 0]);

/** Serves an SSH agent that holds no keys, for as long as the work takes. */
export async function withEmptyAgent<Result>(work: (socketPath: string) => Promise<Result>): Promise<Result> {
  const directory = await mkdtemp(join(tmpdir(), "hcl-agent-"));
  const path = join(directory, "socket");
  const server = createServer((socket) => {
    socket.unref();
    socket.on("data", () => socket.write(NO_KEYS)).on("error", () => socket.destroy());
  });
  try {
    await once(server.listen(path), "listening");
    return await work(path);
  } finally {
    server.close();
    await rm(directory, { recursive: true, force: true });
  }
}
