import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { writeFiles } from "../../support/files.ts";
import {
  bytes,
  json,
  makeCertificate,
  makeRepository,
  publish,
  requiring,
  startServer,
  status,
  type TestServer,
  tarball,
} from "../../support/module-servers.ts";
import { machine, scratchDirectory } from "./machine.ts";

const scratch = scratchDirectory();
const certificate = makeCertificate(scratch);
const trust = { SSL_CERT_FILE: certificate.file };
const servers: TestServer[] = [];
afterAll(() => {
  for (const server of servers) server.close();
});

async function start(secure = true) {
  const server = await startServer(secure ? certificate : undefined);
  servers.push(server);
  return server;
}

async function release(server: TestServer, text: string) {
  return json({ location: server.serve(`/files/${text}.tgz`, bytes(await tarball({ "main.tf": text }))) });
}

describe.concurrent("a registry", () => {
  it("gives the version that Terraform has installed, while the constraint allows it", async () => {
    const registry = await start();
    const source = publish(registry, "acme/net/aws", {
      "1.0.0": await release(registry, "a"),
      "1.1.0": await release(registry, "b"),
    });
    const user = machine(scratch, trust);
    const Modules = [{ Key: "net", Source: source, Version: "1.0.0" }];
    writeFiles(user.projectDirectory, { ".terraform/modules/modules.json": JSON.stringify({ Modules }) });
    expect([await user.read(source, "~> 1.0"), await user.read(source, ">= 1.1")]).toEqual(["a", "b"]);
  });

  it("gives the newest match, which stays until an upgrade or a new constraint", async () => {
    const registry = await start();
    const versions = { "1.0.0": await release(registry, "a"), "2.0.0-rc1": await release(registry, "rc") };
    const source = publish(registry, "acme/net/aws", versions);
    const first = machine(scratch, trust);
    expect(await first.read(source, "~>1.0")).toBe("a");
    expect(first.pins()).toEqual([{ source, constraint: "~> 1.0", version: "1.0.0", content: expect.any(String) }]);

    publish(registry, "acme/net/aws", { ...versions, "1.1.0": await release(registry, "b") });
    registry.requests.length = 0;
    expect(await first.read(source, "~> 1.0")).toBe("a");
    expect(registry.requests).toHaveLength(0);
    expect(await machine(scratch, trust, first.projectDirectory).read(source, "~> 1.0")).toBe("a");
    expect(await first.read(source)).toBe("b");
    expect(await first.read(source, "2.0.0-rc1")).toBe("rc");
    expect(await first.read(source, "~> 1.0", { upgrade: true })).toBe("b");
    expect(await first.failure(source, ">= 2.0")).toMatchObject({
      summary: "No matching module version",
      detail: expect.stringContaining("2.0.0-rc1, 1.1.0, 1.0.0"),
    });
  });

  it("may answer in a header, with a relative URL, a subdirectory or a git source", async () => {
    const registry = await start();
    const repository = makeRepository(join(scratch, "repository"));
    const commit = repository.commit({ "modules/vpc/main.tf": "git" });
    registry.serve("/v1/modules/acme/net/aws/1.0.0/file", bytes(await tarball({ "top/vpc/main.tf": "archive" })));
    const source = publish(registry, "acme/net/aws", {
      "1.0.0": status(204, { "x-terraform-get": "./file//*?archive=tar.gz" }),
      "2.0.0": json({ location: `git::file://${repository.directory}//modules?ref=main` }),
      "3.0.0": status(204),
      "4.0.0": json({ location: `file://${scratch}` }),
    });
    const user = machine(scratch, trust);
    for (const _run of ["cold", "warm"]) {
      expect(await user.read(`${source}//vpc`, "1.0.0")).toBe("archive");
      expect(await user.read(`${source}//vpc`, "2.0.0")).toBe("git");
    }
    expect(user.pins()[1]).toMatchObject({ content: `git:${commit}`, directory: "modules" });
    expect(await user.failure(source, "3.0.0")).toMatchObject({ summary: "Invalid registry answer" });
    expect(await user.failure(source, "4.0.0")).toMatchObject({ summary: "Invalid download location" });
  });

  it("gets its token, which no other server sees", async () => {
    const [registry, storage] = [await start(), await start()];
    const stored = storage.serve("/a.tgz", bytes(await tarball({ "main.tf": "private" })));
    const location = registry.serve("/a.tgz", requiring("Bearer t0ken", status(307, { location: stored })));
    const versions = { "1.0.0": json({ location }), "2.0.0": json({ location: stored }) };
    const source = publish(registry, "acme/net/aws", versions, "t0ken");
    expect(await machine(scratch, trust).failure(source)).toMatchObject({
      summary: "Module access denied",
      hint: expect.stringContaining("TF_TOKEN_127_0_0_1"),
    });

    const byVariable = machine(scratch, { ...trust, TF_TOKEN_127_0_0_1: "t0ken" });
    expect([await byVariable.read(source, "1.0.0"), await byVariable.read(source)]).toEqual(["private", "private"]);
    expect(byVariable.everything()).not.toContain("t0ken");

    const byFile = machine(scratch, trust);
    const file = join(byFile.home, ".terraform.d", "credentials.tfrc.json");
    mkdirSync(join(file, ".."));
    writeFileSync(file, '{"credentials": t0ken');
    expect(await byFile.failure(source)).toMatchObject({ detail: expect.not.stringContaining("t0ken") });
    writeFileSync(file, JSON.stringify({ credentials: { [registry.host]: { token: "t0ken" } } }));
    expect(await byFile.read(source)).toBe("private");
    const overridden = machine(scratch, { ...trust, TF_CLI_CONFIG_FILE: file, TF_TOKEN_127_0_0_1: "expired" });
    expect((await overridden.failure(source))?.hint).toContain("is valid");
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined, undefined]);
  });

  it("gets its token at a service on another host, unless that is not encrypted", async () => {
    for (const isSecure of [true, false]) {
      const [front, service] = [await start(), await start(isSecure)];
      publish(service, "acme/net/aws", { "1.0.0": await release(service, "a") });
      front.serve("/.well-known/terraform.json", json({ "modules.v1": `${service.origin}/v1/modules` }));
      const user = machine(scratch, { ...trust, TF_TOKEN_127_0_0_1: "t0ken" });
      expect(await user.read(`${front.host}/acme/net/aws`)).toBe("a");
      const sent = new Set(service.requests.map(({ headers }) => headers.authorization));
      expect([...sent]).toEqual([isSecure ? "Bearer t0ken" : undefined]);
    }
  });

  it.each([
    [
      "after dev_overrides",
      ".terraformrc",
      'provider_installation {\n dev_overrides {\n "a/b" = "/x"\n }\n}\n',
      "token",
    ],
    ["under a quoted key", ".tofurc", "/* a comment */ // another\n", '"token"'],
    ["in a .tfrc file", ".terraform.d/work.tfrc", "", "token"],
  ])("gets a token that stands %s", async (_, file, before, key) => {
    const registry = await start();
    const source = publish(registry, "acme/net/aws", { "1.0.0": await release(registry, "a") }, "t0ken");
    const user = machine(scratch, trust);
    writeFiles(user.home, { [file]: `${before}credentials "${registry.host}" {\n  ${key} = "t0ken"\n}\n` });
    expect(await user.read(source)).toBe("a");
  });

  it("of Pulumi Cloud gets PULUMI_ACCESS_TOKEN, unless that is another backend's", async () => {
    const service = await start();
    publish(service, "acme/net/aws", { "1.0.0": await release(service, "a") }, "pul-t0ken");
    const withBackend = (PULUMI_BACKEND_URL: string) => {
      const user = machine(scratch, { ...trust, PULUMI_ACCESS_TOKEN: "pul-t0ken", PULUMI_BACKEND_URL });
      const services = `services = { "modules.v1" = "${service.origin}/v1/modules/" }`;
      writeFiles(user.home, { ".terraformrc": `host "tf.pulumi.com" { ${services} }` });
      return user;
    };
    expect(await withBackend("https://api.pulumi.com").read("tf.pulumi.com/acme/net/aws")).toBe("a");
    const refused = await withBackend("https://pulumi.example.com").failure("tf.pulumi.com/acme/net/aws");
    expect(refused?.hint).toContain("set PULUMI_ACCESS_TOKEN");
  });

  it("gives the very build that a version names", async () => {
    const registry = await start();
    const builds = { "1.0.0+b1": await release(registry, "b1"), "1.0.0+b2": await release(registry, "b2") };
    const source = publish(registry, "acme/net/aws", builds);
    expect(await machine(scratch, trust).read(source, "1.0.0+b1")).toBe("b1");
  });

  it("is found through the CLI configuration file", async () => {
    const service = await start(false);
    const source = publish(service, "acme/net/aws", { "1.0.0": await release(service, "a") }, "t0ken");
    const user = machine(scratch);
    writeFileSync(
      join(user.home, ".terraformrc"),
      `disable_checkpoint = true
       credentials "${service.host}" { token = "t0ken" }
       host "${service.host}" {
         services = { "modules.v1" = "${service.origin}/v1/modules/" }
       }`,
    );
    expect(await user.read(source)).toBe("a");
  });

  it("explains what is missing", async () => {
    const registry = await start();
    const user = machine(scratch, trust);
    const source = `${registry.host}/acme/other/aws`;
    expect((await user.failure(source))?.detail).toContain("is not a module registry");
    registry.serve("/.well-known/terraform.json", json({ "providers.v1": "/p/" }));
    expect((await user.failure(source))?.summary).toBe("Not a module registry");
    publish(registry, "acme/net/aws", {});
    expect((await user.failure(source))?.detail).toContain("has no module acme/other/aws");
    expect((await user.failure(source, "^1"))?.detail).toContain("is not a version constraint");
    expect((await user.failure(`${registry.origin}/a.zip`, "1.0"))?.detail).toContain("Only a module from a registry");
  });
});
