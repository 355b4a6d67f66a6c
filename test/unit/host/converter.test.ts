import { expect, test } from "vitest";
import { Channel } from "../../../proto/client.ts";
import { Converter } from "../../../proto/generated/converter.ts";
import { serveConverter } from "../../../src/host/converter.ts";
import { temporaryDirectory } from "../../support/files.ts";

test("a request that cannot be served is told what to do", async () => {
  const directory = temporaryDirectory();
  const server = await serveConverter({
    environment: {},
    directory,
    installDirectory: directory,
    findProject: async () => undefined,
  });
  const channel = new Channel(server.address);
  const importing = (args: string[], resolverTarget = server.address) =>
    channel.call(Converter.convertState, { args, resolverTarget });
  try {
    await expect(importing([])).rejects.toThrow("pulumi import --from hcl terraform.tfstate");
    await expect(importing(["a.tfstate"])).rejects.toThrow("a.tfstate cannot be read");
    await expect(importing(["a.tfstate"], "")).rejects.toThrow("Use version 3.259 or later");
    await expect(channel.call(Converter.convertProgram, { args: ["--x"] })).rejects.toThrow("--instance-options");
  } finally {
    channel.close();
    await server.close();
  }
});
