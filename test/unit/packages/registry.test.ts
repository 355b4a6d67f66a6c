import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { launchOf } from "../../../src/packages/driven-package.ts";
import { resolveRelease } from "../../../src/packages/resolve-release.ts";
import { bytes, cutOff, type Handler, inTurn, json, status } from "../../support/module-servers.ts";
import {
  makeKey,
  OTHER_PLATFORM,
  PLATFORM,
  type Release,
  sha256,
  signatureOf,
  standingIn,
  zipOf,
} from "../../support/provider-servers.ts";
import { build, EXECUTABLE, LOCK, loopback, requiring } from "./workstation.ts";

const { start, publish, machine, key } = await loopback();

/** A registry with one release, and a project that needs it. */
async function published(changes: Partial<Release> = {}, variables: Record<string, string> = {}) {
  const registry = await start();
  const paths = await publish(registry, "1.0.0", changes);
  const source = `${registry.host}/acme/demo`;
  return { registry, paths, source, user: machine(requiring(source), variables) };
}

describe("a provider from a registry", () => {
  it("is the newest that fits, is locked for every platform, and then needs no request", async () => {
    const { registry, source, user } = await published();
    for (const version of ["1.2.0", "1.3.0-rc1", "2.0.0"]) await publish(registry, version);
    user.write(requiring(source, "~> 1.0"));
    expect(await user.run()).toBe("1.2.0");
    const { h1, zh } = build("1.2.0");
    expect(user.lock()).toEqual({
      formatVersion: 2,
      providers: { [source]: "1.2.0" },
      packages: {
        [source]: { version: "1.2.0", hashes: { [OTHER_PLATFORM]: [build("other").zh], [PLATFORM]: [h1, zh] } },
      },
    });
    expect(user.said).toEqual([
      `Fetching ${source} 1.2.0 from the registry ${registry.host}`,
      `Installed ${source} 1.2.0, signed with the key ${key.getKeyID().toHex().toUpperCase()}`,
    ]);
    expect(statSync(user.cached().find((path) => path.endsWith(EXECUTABLE)) ?? "").mode & 0o100).toBe(0o100);

    await publish(registry, "1.4.0");
    const [asked, written] = [registry.requests.length, statSync(join(user.directory, LOCK)).mtimeMs];
    expect(await user.run()).toBe("1.2.0");
    expect([registry.requests.length, statSync(join(user.directory, LOCK)).mtimeMs]).toEqual([asked, written]);
  });

  it("is fetched side by side with another", async () => {
    const { registry, source, paths, user } = await published();
    const second = await publish(registry, "1.0.0", { name: "other/demo" });
    const waiting: (() => void)[] = [];
    const together: Handler = (_, response) => {
      if (waiting.push(() => response.end(build("1.0.0").zip)) === 2) for (const answer of waiting) answer();
    };
    for (const path of [paths.zip, second.zip]) registry.serve(path, together);
    const entries = `a = { source = "${source}" }\nb = { source = "${registry.host}/other/demo" }`;
    user.write({ "main.tf": `terraform {\nrequired_providers {\n${entries}\n}\n}` });
    expect(await user.run()).toBe("1.0.0 1.0.0");
    expect(registry.requestsFor("/.well-known")).toHaveLength(1);
  });

  it("is fetched for a release in state, with no program and no lock file", async () => {
    const { source, user } = await published();
    user.write({ "main.tf": null });
    expect((await launchOf({ source, version: "1.0.0" }, user.place)).executable).toContain(EXECUTABLE);
    await expect(launchOf({ source: "../../x/y", version: "1.0.0" }, user.place)).rejects.toThrow("not a provider's");
    await expect(launchOf({ source, version: "../1.0.0" }, user.place)).rejects.toThrow("not a whole version");
  });

  it("is resolved from a source and a constraint, with no download", async () => {
    const { registry, source, user } = await published();
    await publish(registry, "2.0.0");
    expect(await resolveRelease(source, undefined, user.place)).toEqual({ source, version: "2.0.0" });
    expect(await resolveRelease(source, "< 2", user.place)).toEqual({ source, version: "1.0.0" });
    await expect(resolveRelease(source, "soon", user.place)).rejects.toThrow("not a version constraint");
    await expect(resolveRelease("pulumi/aws", undefined, user.place)).rejects.toThrow("not the address");
    expect(user.cached()).toEqual([]);
  });

  it("gets the registry's token, which its files do not", async () => {
    const { registry, user } = await published({ token: "t0ken" });
    expect(await user.failure()).toMatch(/answered 401 Unauthorized\. To give a token, set TF_TOKEN_127_0_0_1/);
    user.write({ ".terraformrc": `credentials "${registry.host}" { token = "0ld-t0ken" }` });
    const refused = await user.failure();
    expect(refused).toContain("is valid and may read this provider");
    user.environment.TF_TOKEN_127_0_0_1 = "t0ken";
    expect(await user.run()).toBe("1.0.0");
    expect(registry.requestsFor("/files").flatMap(({ headers }) => headers.authorization ?? [])).toEqual([]);
    expect(refused + user.said.join() + user.read(LOCK)).not.toContain("t0ken");
  });

  it("takes hashes that are not signed only from OpenTofu's registry, and passes on warnings", async () => {
    const other = build("other");
    const { registry, source, user } = await published({
      answer: { packages: { [OTHER_PLATFORM]: { hashes: [other.zh, other.h1, "h9:later"] } } },
    });
    registry.serve("/v1/providers/acme/demo/versions", json({ versions: [{ version: "1.0.0" }], warnings: ["Moved"] }));
    await user.run();
    expect(user.lock().packages[source].hashes[OTHER_PLATFORM]).toEqual([other.zh]);
    user.write({ ...requiring("acme/demo"), ".terraformrc": standingIn(registry) });
    await user.run();
    expect(user.lock().packages["registry.opentofu.org/acme/demo"].hashes[OTHER_PLATFORM]).toEqual([
      other.h1,
      other.zh,
    ]);
    expect(user.said[0]).toContain('"Moved"');
  });
});

describe("a package is refused", () => {
  it("with a wrong hash", async () => {
    const { registry, paths, user } = await published();
    registry.serve(paths.zip, bytes(build("tampered").zip));
    expect(await user.failure()).toContain("is not the checksum that was published");
    expect(existsSync(join(user.directory, LOCK))).toBe(false);
  });

  it("with a hash that the signed list does not have", async () => {
    const { zip } = build("tampered");
    const { registry, paths, user } = await published({ answer: { shasum: sha256(zip) } });
    registry.serve(paths.zip, bytes(zip));
    expect(await user.failure()).toContain("does not list the package with the checksum");
  });

  it("with a bad signature", async () => {
    const { registry, paths, user } = await published();
    const ofAnotherKey = await signatureOf(paths.sumsText, await makeKey());
    for (const signature of [ofAnotherKey, await signatureOf("another text", key), "not a signature", ""]) {
      registry.serve(paths.signature, bytes(signature));
      expect(await user.failure()).toContain("is not a signature of its checksums");
    }
    expect(registry.requestsFor(paths.zip)).toEqual([]);
  });

  it("with a key that is revoked", async () => {
    const ascii_armor = (await key.revoke()).toPublic().armor();
    const { user } = await published({ answer: { signing_keys: { gpg_public_keys: [{ ascii_armor }] } } });
    expect(await user.failure()).toContain("is not a signature of its checksums");
  });

  it("with an expired key, only if the user asks for that", async () => {
    const signedAt = new Date("2020-01-01");
    const expired = await makeKey({ date: signedAt, keyExpirationTime: 3600 });
    const { user } = await published({ key: expired, signedAt }, { OPENTOFU_ENFORCE_GPG_EXPIRATION: "true" });
    expect(await user.failure()).toContain("signed with the expired key");
    user.environment.OPENTOFU_ENFORCE_GPG_EXPIRATION = "";
    expect([await user.run(), user.said.at(-1)]).toEqual(["1.0.0", expect.stringContaining("the expired key")]);
  });

  it("with no key, unless OpenTofu's registry has none", async () => {
    const { registry, user } = await published({ answer: { signing_keys: {} } });
    expect(await user.failure()).toContain("gives no key");
    user.write({ ...requiring("acme/demo"), ".terraformrc": standingIn(registry) });
    user.environment.OPENTOFU_ENFORCE_GPG_VALIDATION = "true";
    expect(await user.failure()).toContain("gives no key");
    user.environment.OPENTOFU_ENFORCE_GPG_VALIDATION = "";
    expect([await user.run(), user.said.at(-1)]).toEqual(["1.0.0", expect.stringContaining("unsigned")]);
  });

  it.each<[string, Partial<Release>, string]>([
    ["for another platform", { zips: { [OTHER_PLATFORM]: build("other").zip } }, `has no package for ${PLATFORM}.`],
    ["that is said to be for another", { answer: { os: "plan9" } }, `did not answer with a package for ${PLATFORM}`],
    ["of an old protocol", { answer: { protocols: ["4.0"] } }, "speaks plugin protocol 4.0"],
    ["at a local path", { answer: { download_url: "file:///p.zip" } }, 'an http or https URL as "download_url"'],
    [
      "with no executable",
      { zips: { [PLATFORM]: zipOf({ "terraform-provider-demos": "" }) } },
      "has no file whose name",
    ],
    ["that is no zip file", { zips: { [PLATFORM]: Buffer.from("<html>") } }, "cannot be unpacked"],
    [
      "that leaves its directory",
      { zips: { [PLATFORM]: zipOf({ [EXECUTABLE]: "", "../../../../escaped": "" }) } },
      "would be written outside the archive's directory",
    ],
  ])("%s", async (_, changes, message) => {
    expect(await (await published(changes)).user.failure()).toContain(message);
  });
});

describe("a download", () => {
  it("recovers from 429 and from being cut off", async () => {
    const { registry, paths, user } = await published();
    const { zip } = build("1.0.0");
    registry.serve(paths.zip, inTurn(status(429, { "retry-after": "0" }), cutOff(zip), bytes(zip)));
    expect(await user.run()).toBe("1.0.0");
    expect(user.said.filter((line) => line.endsWith("Trying again."))).toHaveLength(2);
  });

  it.each([
    [status(429, { "retry-after": "0" }), "answered 429 Too Many Requests. It was tried 4 times."],
    [cutOff(build("1.0.0").zip), "was cut off. It was tried 4 times."],
  ])("gives up in the end (%#)", async (handler, message) => {
    const { registry, paths, user } = await published();
    registry.serve(paths.zip, handler);
    expect(await user.failure()).toContain(message);
  });

  it("that is cancelled leaves nothing", async () => {
    const { registry, paths, user } = await published();
    const cancellation = new AbortController();
    registry.serve(paths.zip, (_, response) => response.write("PK", () => cancellation.abort()));
    await expect(user.settle("fetch", cancellation.signal)).rejects.toThrow("The run was cancelled");
    expect(user.cached()).toEqual([]);
  });

  it("by several runs at once leaves one entry", async () => {
    const { user } = await published();
    expect(await Promise.all([1, 2, 3, 4].map(() => user.run()))).toEqual(Array(4).fill("1.0.0"));
    expect(user.cached()).toHaveLength(2);
  });

  it("is made again when a file in the cache has changed", async () => {
    const { user } = await published();
    await user.run();
    writeFileSync(user.cached().find((path) => path.endsWith(EXECUTABLE)) ?? "", "6.6.6 and more");
    expect([await user.run(), user.cached().length]).toEqual(["1.0.0", 2]);
  });
});

describe("a provider that cannot be had", () => {
  it("is named with the places tried", async () => {
    const { registry, source, user } = await published();
    user.write(requiring(source, ">= 3.0"));
    expect(await user.failure()).toContain(
      `There is no version that matches ">= 3.0.0". Places tried: the registry ${registry.host}, whose newest versions are 1.0.0.`,
    );
    user.write(requiring(source, "1.1.0"));
    expect(await user.failure()).toContain("acme/demo 1.1.0. There is no such version.");
    user.write({ ...requiring("acme/missing"), ".terraformrc": standingIn(registry) });
    expect(await user.failure()).toMatch(/which does not have it.*write "registry.terraform.io\/acme\/missing"/);
    user.write({ "main.tf": '\n\nresource "typo_thing" "a" {}' });
    expect(await user.failure()).toContain("If hashicorp/typo is not the provider you mean");
  });

  it("says when the host is no registry, or cannot be reached", async () => {
    const server = await start();
    expect(await machine(requiring(`${server.host}/acme/demo`)).failure()).toContain("is not a provider registry");
    expect(await machine(requiring("127.0.0.1:9/acme/demo")).failure()).toContain("cannot be reached");
  });
});
