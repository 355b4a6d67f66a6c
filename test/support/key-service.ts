// The CLI spends a third of a small update on deriving a key from the passphrase, and does so in every command. So the
// tests' stacks keep their data key with this stand-in for Vault. The CLI still encrypts each secret itself.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

const PREFIX = "vault:v1:";

/** For `pulumi stack init`. Where no service runs, the stack has the passphrase. */
export const SECRETS_PROVIDER = process.env.TEST_KEY_SERVICE ? "hashivault://tests" : "passphrase";
export const KEY_SERVICE_ENVIRONMENT = {
  VAULT_SERVER_URL: process.env.TEST_KEY_SERVICE,
  VAULT_SERVER_TOKEN: "made-up",
};

/** Serves the test processes that start after it. Gives a function that stops it. */
export async function startKeyService() {
  const server = createServer(async (request, response) => {
    const { plaintext, ciphertext } = (await json(request)) as { plaintext?: string; ciphertext?: string };
    const data = plaintext ? { ciphertext: PREFIX + plaintext } : { plaintext: ciphertext?.slice(PREFIX.length) };
    response.writeHead(200, { "content-type": "application/json", connection: "close" }).end(JSON.stringify({ data }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  process.env.TEST_KEY_SERVICE = `http://127.0.0.1:${port}`;
  return () => void server.close();
}
