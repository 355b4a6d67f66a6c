import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { launchOf } from "../../../src/packages/driven-package.ts";
import { driverDescriptor } from "../../../src/packages/driver.ts";
import { resolveRelease } from "../../../src/packages/resolve-release.ts";
import { printSdk } from "../../../src/packages/sdks.ts";
import { hashOfDirectory } from "../../../src/sources/providers/hashes.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { OTHER_PLATFORM, PLATFORM, standingIn } from "../../support/provider-servers.ts";
import { build, EXECUTABLE, LOCK, loopback, requiring } from "./workstation.ts";

const { start, publish, machine } = await loopback();
const [TOFU, TERRAFORM] = ["registry.opentofu.org/acme/demo", "registry.terraform.io/acme/demo"];

/** Stands in for OpenTofu's registry. */
async function withVersions(...versions: string[]) {
  const registry = await start();
  for (const version of versions) await publish(registry, version);
  const files = { ...requiring("acme/demo", ">= 1.0"), ".terraformrc": standingIn(registry) };
  return { registry, files, user: machine(files) };
}

function terraformLock(address: string, version: string, ...hashes: string[]) {
  const lines = [`version = "${version}"`, 'constraints = ">= 1.0.0"', `hashes = ${JSON.stringify(hashes)}`];
  return { ".terraform.lock.hcl": `# A comment\n\nprovider "${address}" {\n${lines.join("\n")}\n}\n` };
}

function ourLock(version: string, hashes: Record<string, string[]>) {
  const packages = { [TOFU]: { version, hashes } };
  return { [LOCK]: JSON.stringify({ formatVersion: 2, providers: { [TOFU]: version }, packages }) };
}

describe("our lock file", () => {
  it("gives another machine the same package, or none", async () => {
    const { registry, files, user } = await withVersions("1.0.0");
    await user.run();
    await publish(registry, "2.0.0");
    const colleague = () => machine({ ...files, [LOCK]: user.read(LOCK) });
    expect(await colleague().run()).toBe("1.0.0");
    await publish(registry, "1.0.0", { zips: { [PLATFORM]: build("signed anew").zip } });
    expect(await colleague().failure()).toContain(`${LOCK} has neither`);
  });

  it("holds in the driver too, from a directory below the project", async () => {
    const { user } = await withVersions("1.0.0");
    user.write({ ...ourLock("1.0.0", { [PLATFORM]: [build("x").zh] }), "Pulumi.yaml": "", "src/main.tf": "" });
    const below = join(user.directory, "src");
    const place = { ...user.place, projectDirectory: below, programDirectory: below };
    await expect(launchOf({ source: TOFU, version: "1.0.0" }, place)).rejects.toThrow("Provider has changed");
  });

  it("from another platform is valid here, and keeps that platform's hashes", async () => {
    const { user } = await withVersions("1.0.0");
    const [own, other] = [build("1.0.0"), build("other")];
    for (const known of [{ [PLATFORM]: [own.zh] }, {}]) {
      user.write(ourLock("1.0.0", { ...known, [OTHER_PLATFORM]: [other.h1] }));
      expect(await user.run()).toBe("1.0.0");
      expect(user.lock().packages[TOFU].hashes).toEqual({ [OTHER_PLATFORM]: [other.h1], [PLATFORM]: [own.h1, own.zh] });
    }
  });

  it("of format 1 keeps its version and its other entries, and gains hashes", async () => {
    const { user } = await withVersions("1.0.0", "2.0.0");
    const providers = { "pulumi/aws": "7.1.0", [TOFU]: "1.0.0" };
    user.write({ [LOCK]: JSON.stringify({ providers }), ...terraformLock(TERRAFORM, "2.0.0") });
    expect(await user.run()).toBe("1.0.0");
    expect(user.lock()).toMatchObject({ formatVersion: 2, providers, packages: { [TOFU]: { version: "1.0.0" } } });
  });

  it("follows a constraint that its version no longer meets", async () => {
    const { user } = await withVersions("1.0.0", "2.0.0");
    await user.run();
    user.write(requiring("acme/demo", "< 2.0"));
    expect(await user.run()).toBe("1.0.0");
    expect(user.lock().packages[TOFU].hashes[PLATFORM]).toEqual([build("1.0.0").h1, build("1.0.0").zh]);
  });

  it("records the release of a descriptor of the driver, which is fetched like any other", async () => {
    const { user } = await withVersions("1.0.0", "2.0.0");
    const sdk = printSdk(driverDescriptor({ source: TOFU, version: "1.0.0" }));
    user.write({ "main.tf": null, "main.hcl": 'resource "demo_thing" "a" {}', "sdks/demo/hcl.sdk.json": sdk });
    await user.upgrade();
    expect([await user.run(), user.lock().providers]).toEqual(["1.0.0", { [TOFU]: "1.0.0" }]);
    expect((await resolveRelease("acme/demo", undefined, user.place)).version).toBe("1.0.0");
  });

  it("is not read past damage or a later format", async () => {
    const { user } = await withVersions("1.0.0");
    user.write(ourLock("1.0.0", { [PLATFORM]: ["zh:cut"] }));
    await expect(user.run()).rejects.toThrow("Damaged lock file");
    await user.upgrade();
    expect(await user.run()).toBe("1.0.0");
    user.write({ [LOCK]: '{"formatVersion": 3}' });
    await expect(user.upgrade()).rejects.toThrow("Lock file from a newer release");
  });
});

describe("Terraform's lock file", () => {
  it("gives the version, until an upgrade, and is only read", async () => {
    const { user } = await withVersions("1.0.0", "2.0.0");
    const theirs = terraformLock(TERRAFORM, "1.0.0", build("HashiCorp's own build").zh);
    user.write(theirs);
    expect(await user.run()).toBe("1.0.0");
    expect((await user.upgrade()).after).toEqual(new Map([[TOFU, "2.0.0"]]));
    expect([await user.run(), user.read(".terraform.lock.hcl")]).toEqual(["2.0.0", theirs[".terraform.lock.hcl"]]);
  });

  it("gives the hashes where the registry is the same", async () => {
    const { user } = await withVersions("1.0.0");
    user.write(terraformLock(TOFU, "1.0.0", build("another").zh));
    expect(await user.failure()).toContain(".terraform.lock.hcl has neither");
    user.write(terraformLock(TOFU, "1.0.0", build("other").zh, build("1.0.0").zh));
    expect(await user.run()).toBe("1.0.0");
  });

  it("vouches for what terraform init has left, so that no request is made", async () => {
    const { registry, user } = await withVersions("1.0.0");
    const path = `.terraform/providers/${TERRAFORM}/1.0.0/${PLATFORM}/${EXECUTABLE}`;
    user.write({ ...terraformLock(TERRAFORM, "1.0.0", build("Terraform's").h1), [path]: "Terraform's" });
    expect([await user.run(), registry.requests.length]).toEqual(["Terraform's", 0]);
    user.write({ [path]: "tampered" });
    expect(await user.run()).toBe("1.0.0");
  });

  it("is an error with its line when it is damaged", async () => {
    const { user } = await withVersions("1.0.0");
    user.write(terraformLock(TERRAFORM, ">= 1"));
    await expect(user.run()).rejects.toMatchObject({
      diagnostics: [{ range: { file: { name: ".terraform.lock.hcl" } } }],
    });
  });
});

describe("an upgrade", () => {
  it("keeps other machines' hashes of a release that stays", async () => {
    const { user } = await withVersions("1.0.0");
    const other = build("other");
    user.write(ourLock("1.0.0", { [OTHER_PLATFORM]: [other.h1, other.zh] }));
    await user.upgrade();
    expect(user.lock().packages[TOFU].hashes[OTHER_PLATFORM]).toEqual([other.h1, other.zh]);
  });

  it("changes nothing when the registry does not answer", async () => {
    const { registry, user } = await withVersions("1.0.0");
    await user.run();
    const before = user.read(LOCK);
    registry.close();
    await expect(user.upgrade()).rejects.toThrow("cannot be reached");
    expect(user.read(LOCK)).toBe(before);
  });
});

it("hashes a directory as Terraform 1.11 does", async () => {
  const directory = temporaryDirectory({
    "terraform-provider-demo": "a",
    "LICENSE.txt": "b",
    "docs/é.md": "c",
    "docs.txt": "d",
  });
  expect(await hashOfDirectory(directory, temporaryDirectory())).toBe(
    "h1:shR7y74q5Y3VPVJwTrU5JPxwWP+dGoYqwo2F6Y5c1kI=",
  );
});
