import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { mirrorProvider, OTHER_PLATFORM, PLATFORM, standingIn } from "../../support/provider-servers.ts";
import { told } from "../schema/program.ts";
import { build, EXECUTABLE, LOCK, loopback, requiring } from "./workstation.ts";

const { start, publish, machine } = await loopback();
const [TOFU, TERRAFORM] = ["registry.opentofu.org/acme/demo", "registry.terraform.io/acme/demo"];
const MIRROR = 'filesystem_mirror { path = "mirror" }';

function unpacked(root: string, address: string, version: string, text = `local ${version}`, platform = PLATFORM) {
  return { [`${root}/${address}/${version}/${platform}/${EXECUTABLE}`]: text };
}

/** A project that needs acme/demo, of which the public registries have version 2.0.0. */
async function configured(methods: string | undefined, files: Files = {}, variables: Record<string, string> = {}) {
  const registry = await start();
  await publish(registry, "2.0.0");
  const block = methods === undefined ? "" : `provider_installation {\n${methods}\n}\n`;
  const settings = standingIn(registry) + standingIn(registry, "registry.terraform.io") + block;
  return { registry, user: machine({ ...requiring("acme/demo"), ".terraformrc": settings, ...files }, variables) };
}

describe("a filesystem mirror", () => {
  it.each([TOFU, TERRAFORM])("serves a source without a host from %s, with no request", async (address) => {
    const { registry, user } = await configured(MIRROR, unpacked("mirror", address, "1.0.0"));
    expect([await user.run(), registry.requests.length]).toEqual(["local 1.0.0", 0]);
    expect(user.lock().packages).toEqual({
      [address]: { version: "1.0.0", hashes: { [PLATFORM]: [build("local 1.0.0").h1] } },
    });
  });

  it("may hold zip files, which are at hand offline too", async () => {
    const zip = { [`mirror/${TOFU}/terraform-provider-demo_1.0.0_${PLATFORM}.zip`]: build("packed").zip };
    expect(await (await configured(MIRROR, zip)).user.run("offline")).toBe("packed");
  });

  it("is refused once its package has changed, until an upgrade", async () => {
    const { user } = await configured(MIRROR, unpacked("mirror", TOFU, "1.0.0"));
    await user.run();
    user.write(unpacked("mirror", TOFU, "1.0.0", "rebuilt"));
    expect(await user.failure()).toMatch(/mirror.* matches no hash in pulumi-hcl.providers.json.*upgrade --providers/);
    await user.upgrade();
    expect(await user.run()).toBe("rebuilt");
  });

  it("cannot get round the lock file under the other registry's name", async () => {
    const { user } = await configured(MIRROR, unpacked("mirror", TOFU, "1.0.0"));
    await user.run();
    user.write({ [`mirror/${TOFU}`]: null, ...unpacked("mirror", TERRAFORM, "1.0.0", "another") });
    expect(await user.failure()).toContain("matches no hash");
  });

  it("says when it has a version only for another platform", async () => {
    const { user } = await configured(MIRROR, unpacked("mirror", TOFU, "1.0.0", "", OTHER_PLATFORM));
    expect(await user.failure()).toContain(`It has no package for ${PLATFORM}. Places tried: the mirror `);
  });

  it("serves a Node of another architecture", async () => {
    const { user } = await configured(MIRROR, unpacked("mirror", TOFU, "1.0.0"));
    const { arch } = process;
    onTestFinished(() => void Object.defineProperty(process, "arch", { value: arch }));
    Object.defineProperty(process, "arch", { value: arch === "arm64" ? "x64" : "arm64" });
    expect(await user.run()).toBe("local 1.0.0");
  });

  it.each(["terraform.d/plugins", ".terraform.d/plugins", ".local/share/terraform/plugins", "terraform/plugins"])(
    "is implied in %s, and then takes the registry's place",
    async (root) => {
      const { registry, user } = await configured(undefined, unpacked(root, TERRAFORM, "1.0.0"));
      expect([await user.run(), registry.requests.length]).toEqual(["local 1.0.0", 0]);
      expect(await (await configured("direct {}", unpacked(root, TERRAFORM, "1.0.0"))).user.run()).toBe("2.0.0");
    },
  );
});

describe("provider_installation", () => {
  const mirror = (filter: string) => `filesystem_mirror {\npath = "mirror"\n${filter}\n}`;

  it.each([
    [`${MIRROR}\ndirect {}`, "2.0.0"],
    [`${MIRROR}\ndirect { exclude = ["acme/*"] }`, "local 1.0.0"],
    [`${MIRROR}\ndirect { exclude = ["registry.terraform.io/*/*",] }`, "local 1.0.0"],
    [`${MIRROR}\ndirect { include = ["example.com/*/*"] }`, "local 1.0.0"],
    [mirror('include = ["Registry.Terraform.io/ACME/demo"]'), "local 1.0.0"],
    [mirror('include = ["*/*/*"]'), "local 1.0.0"],
  ])("%s gives %s", async (methods, expected) => {
    expect(await (await configured(methods, unpacked("mirror", TERRAFORM, "1.0.0"))).user.run()).toBe(expected);
  });

  it("sends a source without a host to Terraform's registry if it includes only that", async () => {
    const { user } = await configured('direct { include = ["registry.terraform.io/*/*"] }');
    await user.run();
    expect(Object.keys(user.lock().packages)).toEqual([TERRAFORM]);
  });

  it("is read from JSON, in the file that TF_CLI_CONFIG_FILE names", async () => {
    const settings = JSON.stringify({ provider_installation: [{ filesystem_mirror: [{ path: "mirror" }] }] });
    const TF_CLI_CONFIG_FILE = join(temporaryDirectory({ settings }), "settings");
    const { user } = await configured("direct {}", unpacked("mirror", TOFU, "1.0.0"), { TF_CLI_CONFIG_FILE });
    expect(await user.run()).toBe("local 1.0.0");
  });

  it.each([
    [mirror('include = ["acme/*"]\nexclude = ["acme/demo"]'), "none, since no installation method includes it"],
    ['oci_mirror { repository_template = "x" }', "an oci_mirror, which is not supported"],
    ['direct { include = ["demo"] }', '"demo" is not of the form'],
    ["filesystem_mirror {}", 'has no "path"'],
    ['network_mirror { url = "http://127.0.0.1:9/" }', 'has no https "url"'],
    ["mirror {}", 'there is no method "mirror"'],
    ['direct { token = "s3cret }', ".terraformrc has a syntax error on line 8. Correct it."],
  ])("%s is an error", async (methods, message) => {
    const failure = await (await configured(methods, unpacked("mirror", TOFU, "1.0.0"))).user.failure();
    expect(failure).toContain(message);
    expect(failure).not.toContain("s3cret");
  });

  it("runs a provider of dev_overrides with a warning, and locks nothing", async () => {
    const { registry, user } = await configured('dev_overrides {\n"acme/demo" = "bin"\n}\ndirect {}');
    expect(await user.failure()).toContain("which has no terraform-provider-demo");
    user.write({ "bin/terraform-provider-demo": "mine" });
    expect([await user.run(), registry.requests.length]).toEqual(["mine", 0]);
    expect(told((await user.settle()).warnings)).toEqual([expect.stringContaining("runs in the place of acme/demo")]);
    expect(() => user.read(LOCK)).toThrow("ENOENT");
  });
});

describe("a network mirror", () => {
  const { zip, h1, zh } = build("mirrored");

  it.each([
    [TOFU, [h1]],
    [TERRAFORM, [zh]],
    ["example.com:8443/acme/demo", undefined],
  ])("serves %s with the hashes %j, and gets its own token", async (address, hashes) => {
    const server = await start();
    const block = mirrorProvider(server, address, "1.0.0", zip, hashes);
    const source = address === TERRAFORM ? "acme/demo" : address;
    const { user } = await configured(block, requiring(source), { TF_TOKEN_127_0_0_1: "t0ken" });
    expect(await user.run()).toBe("mirrored");
    expect(user.lock().packages[address].hashes).toEqual({ [PLATFORM]: [h1, zh] });
    const tokens = server.requests.map(({ headers }) => headers.authorization);
    expect([tokens[0], tokens.at(-1)]).toEqual(["Bearer t0ken", undefined]);
  });

  it.each([
    [build("another").h1, "is not the checksum that was published"],
    [build("another").zh, "is not the checksum that was published"],
    ["h9:later", 'did not answer with an "h1:" or a "zh:" hash'],
  ])("is refused with the hash %s", async (hash, message) => {
    const block = mirrorProvider(await start(), TOFU, "1.0.0", zip, [hash]);
    expect(await (await configured(block)).user.failure()).toContain(message);
  });
});

describe("another tool's cache", () => {
  it.each([
    [".terraform/providers", {}],
    ["data/providers", { TF_DATA_DIR: "data" }],
    [".pulumi/dynamic_tf_plugins", {}],
    ["shared", { TF_PLUGIN_CACHE_DIR: "shared", TF_PLUGIN_CACHE_MAY_BREAK_DEPENDENCY_LOCK_FILE: "1" }],
  ])("in %s spares the download", async (root, variables) => {
    const { registry, user } = await configured(undefined, unpacked(root, TOFU, "2.0.0"), variables);
    expect([await user.run(), registry.requestsFor("/files").length]).toEqual(["local 2.0.0", 0]);
  });

  it("does not choose the version, unless the registry cannot be asked or nothing is locked", async () => {
    const { registry, user } = await configured(undefined, unpacked(".terraform/providers", TOFU, "1.0.0"));
    for (const reach of ["offline", "prefer at hand"] as const) expect(await user.run(reach)).toBe("local 1.0.0");
    expect(registry.requests).toHaveLength(0);
    expect(await user.run()).toBe("2.0.0");
    registry.close();
    user.write({ [LOCK]: null, ".pulumi": null });
    expect(await user.run()).toBe("local 1.0.0");
    expect(user.said.at(-1)).toMatch(/the newest version on this machine.*cannot be reached/);
  });

  it("in TF_PLUGIN_CACHE_DIR counts only with a hash to check it by", async () => {
    const { user } = await configured(undefined, unpacked("shared", TOFU, "2.0.0", "half"), {
      TF_PLUGIN_CACHE_DIR: "shared",
    });
    expect(await user.run()).toBe("2.0.0");
    user.write({ ".pulumi": null });
    expect(await user.run("offline")).toBe("");
    user.write(unpacked("shared", TOFU, "2.0.0", "2.0.0"));
    expect([await user.run("offline"), user.cached()]).toEqual(["2.0.0", []]);
  });

  it("in plugin_cache_dir gets a copy of what is fetched", async () => {
    const { user } = await configured(undefined, { ".tofurc": 'plugin_cache_dir = "$HOME/shared"' });
    mkdirSync(join(user.directory, "shared"));
    await user.run();
    expect(user.read(`shared/${TOFU}/2.0.0/${PLATFORM}/${EXECUTABLE}`)).toBe("2.0.0");
  });
});

it("offline, a provider that is not at hand is absent, and no server is asked", async () => {
  const { registry, user } = await configured(undefined, requiring("acme/demo", "2.0.0"));
  const installation = await user.settle("offline");
  expect(installation.requirements.all.map((each) => installation.choiceFor(each).kind)).toEqual(["absent"]);
  expect(registry.requests).toHaveLength(0);
});
