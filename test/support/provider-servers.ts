// A provider registry and a network mirror on loopback, with packages that are signed by a key made for the test.
import { createHash } from "node:crypto";
import { zipSync } from "fflate";
import { createMessage, generateKey, type PrivateKey, sign } from "openpgp";
import { bytes, json, requiring, type TestServer } from "./module-servers.ts";

export const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;
export const OTHER_PLATFORM = "freebsd_arm";

/** Whatever tries to leave this machine meets a closed port. */
export const NO_NETWORK = { HTTPS_PROXY: "http://127.0.0.1:9", NO_PROXY: "127.0.0.1,localhost" };

export function sha256(content: Uint8Array | string, encoding: "hex" | "base64" = "hex") {
  return createHash("sha256").update(content).digest(encoding);
}

/** The same bytes for the same files. */
export function zipOf(files: Record<string, Uint8Array | string>) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 0, mtime: "2020-01-01" }));
}

export async function makeKey(options: { date?: Date; keyExpirationTime?: number } = {}) {
  return (await generateKey({ ...options, userIDs: [{ name: "Test" }], format: "object" })).privateKey;
}

export async function signatureOf(text: string, signingKeys: PrivateKey, date?: Date) {
  const message = await createMessage({ binary: Buffer.from(text) });
  return Buffer.from(await sign({ message, signingKeys, date, detached: true, format: "binary" }));
}

export interface Release {
  /** `<namespace>/<type>`. */
  name: string;
  version: string;
  /** By platform. */
  zips: Record<string, Buffer>;
  key: PrivateKey;
  signedAt?: Date;
  token?: string;
  /** Replaces members of the registry's answer about a package. */
  answer?: object;
}

const listed = new WeakMap<TestServer, Release[]>();

/** Serves one more release by the registry protocol. Gives the paths of its files, which a test may serve anew. */
export async function publishProvider(registry: TestServer, release: Release) {
  const { name, version, zips, key, token } = release;
  const guarded = (document: object) => (token ? requiring(`Bearer ${token}`, json(document)) : json(document));
  const all = [...(listed.get(registry) ?? []), release];
  listed.set(registry, all);
  const versions = all.filter((each) => each.name === name).map(({ version }) => ({ version, protocols: ["5.0"] }));
  registry.serve("/.well-known/terraform.json", json({ "providers.v1": "/v1/providers/" }));
  registry.serve(`/v1/providers/${name}/versions`, guarded({ versions }));

  const folder = `/files/${name}/${version}/`;
  const fileName = (platform: string) => `terraform-provider-${name.split("/")[1]}_${version}_${platform}.zip`;
  const paths = { zip: folder + fileName(PLATFORM), sums: `${folder}SHA256SUMS`, signature: `${folder}SHA256SUMS.sig` };
  const sums = Object.entries(zips).reduce((text, [each, zip]) => `${text}${sha256(zip)}  ${fileName(each)}\n`, "");
  registry.serve(paths.sums, bytes(sums));
  registry.serve(paths.signature, bytes(await signatureOf(sums, key, release.signedAt)));
  for (const [platform, zip] of Object.entries(zips)) {
    const [os, arch] = platform.split("_");
    registry.serve(folder + fileName(platform), bytes(zip));
    const answer = {
      protocols: ["5.0"],
      os,
      arch,
      filename: fileName(platform),
      download_url: folder + fileName(platform),
      shasum: sha256(zip),
      shasums_url: paths.sums,
      shasums_signature_url: registry.origin + paths.signature,
      signing_keys: { gpg_public_keys: [{ ascii_armor: key.toPublic().armor() }] },
      ...release.answer,
    };
    registry.serve(`/v1/providers/${name}/${version}/download/${os}/${arch}`, guarded(answer));
  }
  return { ...paths, sumsText: sums };
}

/** Serves one release by the network mirror protocol, and gives the mirror's block of the CLI configuration. */
export function mirrorProvider(mirror: TestServer, address: string, version: string, zip: Buffer, hashes?: string[]) {
  mirror.serve(`/mirror/${address}/index.json`, json({ versions: { [version]: {} } }));
  mirror.serve(`/mirror/${address}/${version}.json`, json({ archives: { [PLATFORM]: { url: "p.zip", hashes } } }));
  mirror.serve(`/mirror/${address}/p.zip`, bytes(zip));
  return `network_mirror { url = "${mirror.origin}/mirror/" }`;
}

/** The CLI configuration that puts a public registry on a test's server. */
export function standingIn(registry: TestServer, host = "registry.opentofu.org") {
  return `host "${host}" {\n  services = { "providers.v1" = "${registry.origin}/v1/providers/" }\n}\n`;
}
