import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../sources/home.ts";

const TIMEOUT_MS = 30_000;

/**
 * The version of the official host that the CLI on PATH downloads unless just that one is in its cache. It moves with
 * most releases and no command prints it, so this has the CLI start that download, from a server on loopback and into
 * an empty home, and reads the version from the request. Undefined if there is no CLI, or it pins none.
 */
export async function pinnedVersion(environment: Environment): Promise<string | undefined> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const home = mkdtempSync(join(tmpdir(), "pulumi-hcl-"));
  writeFileSync(join(home, "Pulumi.yaml"), "name: probe\nruntime: hcl\n");
  const cli = spawn("pulumi", ["install", "--non-interactive"], {
    cwd: home,
    stdio: "ignore",
    timeout: TIMEOUT_MS,
    env: {
      PATH: environment.PATH,
      HOME: environment.HOME,
      PULUMI_HOME: home,
      TMPDIR: home,
      PULUMI_BACKEND_URL: `file://${home}`,
      PULUMI_IGNORE_AMBIENT_PLUGINS: "true",
      PULUMI_SKIP_UPDATE_CHECK: "true",
      PULUMI_PLUGIN_DOWNLOAD_URL_OVERRIDES: `.*=http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    },
  });

  let version: string | undefined;
  server.on("request", ({ url = "" }) => {
    version ??= /pulumi-language-hcl-v(\d+\.\d+\.\d+(?:-[\w.]+)?)-[a-z]+-\w+\.tar\.gz$/.exec(url)?.[1];
    cli.kill("SIGKILL");
  });
  await new Promise((resolve) => cli.on("close", resolve).on("error", resolve));
  server.close().closeAllConnections();
  rmSync(home, { recursive: true, force: true });
  return version;
}
