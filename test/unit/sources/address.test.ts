import { describe, expect, it } from "vitest";
import { packageName, parseSource } from "../../../src/sources/address.ts";
import { proxyFor } from "../../../src/sources/proxy.ts";
import { redact } from "../../../src/sources/redact.ts";
import { discoveryUrl } from "../../../src/sources/service.ts";
import {
  newestMatch,
  parseModuleConstraint,
  parseVersionConstraint,
  printVersionConstraint,
} from "../../../src/sources/version-constraint.ts";

describe("parseSource", () => {
  it.each([
    ["github.com/acme/net", "git::https://github.com/acme/net.git", ""],
    ["github.com/acme/net.git//a/b?ref=v1.0.0+b1", "git::https://github.com/acme/net.git?ref=v1.0.0+b1", "a/b"],
    ["github.com/acme/net/modules/vpc", "git::https://github.com/acme/net.git", "modules/vpc"],
    ["git::github.com/acme/net", "git::https://github.com/acme/net.git", ""],
    ["bitbucket.org/acme/net?ref=a/b", "git::https://bitbucket.org/acme/net.git?ref=a/b", ""],
    ["git@example.com:acme/net.git//vpc?ref=main&depth=1", "git::git@example.com:acme/net.git?ref=main", "vpc"],
    ["git::ssh://git@example.com:2222/net.git//./a/../b/", "git::ssh://git@example.com:2222/net.git", "b"],
    ["git::https://me:secret@example.com/net.git", "git::https://example.com/net.git", ""],
    ["git::https://secret@example.com/net.git", "git::https://example.com/net.git", ""],
    ["git::file:///srv/net.git//vpc", "git::file:///srv/net.git", "vpc"],
    ["acme/net/aws", "registry.opentofu.org/acme/net/aws", ""],
    ["Example.COM:443/acme/net/aws//modules/x", "example.com/acme/net/aws", "modules/x"],
    ["bücher.example:8443/acme/net/aws", "xn--bcher-kva.example:8443/acme/net/aws", ""],
    ["https://me:secret@example.com/net.zip//vpc", "https://example.com/net.zip", "vpc"],
    ["https://example.com/tarball/v1//*?archive=tar.gz", "https://example.com/tarball/v1", "*"],
    ["/srv/modules//net", "/srv/modules", "net"],
  ])("reads %s", (text, name, subdirectory) => {
    const source = parseSource(text);
    expect([packageName(source.package), source.subdirectory]).toEqual([name, subdirectory]);
  });

  it("looks for the default registry at its well-known URL", () => {
    const address = parseSource("acme/net/aws").package;
    expect(address.kind === "registry" && discoveryUrl(address.host).href).toBe(
      "https://registry.opentofu.org/.well-known/terraform.json",
    );
  });

  it("tells queries apart without keeping them", () => {
    const names = ["one", "two"].map((key) => packageName(parseSource(`https://example.com/a.zip?key=${key}`).package));
    expect(names[0]).toMatch(/^https:\/\/example\.com\/a\.zip#[\da-f]{12}$/);
    expect(names[0]).not.toBe(names[1]);
  });

  it.each([
    ["git::--upload-pack=x", "A git source is"],
    ["git::-u@example.com:net.git", "A git source is"],
    ["git::git@-example:net.git", "A git source is"],
    ["git::example.com:-net", "A git source is"],
    ["git::ssh://-example/net.git", 'cannot start with "-"'],
    ["git::ssh://%2Duser@example.com/net.git", 'cannot start with "-"'],
    ["git::ext::helper", "A git source is"],
    ["git::helper://example.com/net", "A git source is"],
    ["git::https://example.com/net.git?ref=--help", "not the name of a branch"],
    ["git::https://example.com/net.git?ref=a:b", "not the name of a branch"],
    ["git::https://example.com/net.git?rev=main", 'only the parameters "ref"'],
    ["git::https://example.com/net.git?sshkey=abc", "not supported"],
    ["git::https://me:a%0Ab@example.com/net.git", "control character"],
    ["git::ssh://git@example.com:acme/net.git", "not a valid URL"],
    ["https://example.com/net.zip//../x", "leads out of the package"],
    ["https://example.com/net.zip?checksum=sha256:abc", '"checksum"'],
    ["github.com/acme", "has the form"],
    ["acme/net/aws?ref=v1", "takes no parameters"],
    ["s3::https://example.com/net.zip", "not supported"],
    ["modules/net", "none of the known forms"],
    ["modules/acme/net/aws", "none of the known forms"],
    ["", "none of the known forms"],
  ])("refuses %s", (text, message) => {
    expect(() => parseSource(text)).toThrow(message);
  });
});

it.each([
  ["https://me:p@ss@example.com/a.zip", "https://***@example.com/a.zip"],
  ["https://me:pa/ss@example.com/a.zip", "https://me:***@example.com/a.zip"],
  ["git::https://token@example.com/a.git?ref=v1", "git::https://***@example.com/a.git?ref=v1"],
  ["ssh://git:secret@example.com/a", "ssh://git:***@example.com/a"],
  ["ssh://git@example.com/a", "ssh://git@example.com/a"],
  ["https://example.com/a?archive=zip&X-Sig=abc&b=c", "https://example.com/a?archive=zip&X-Sig=***&b=***"],
])("redacts %s", (text, shown) => {
  expect(redact(text)).toBe(shown);
});

describe("version constraints", () => {
  const versions = ["0.9.0", "1.0.0", "1.2.0", "1.2.7", "v1.10.0", "2.0.0-rc.1", "2.0.0", "3.0.0-beta", "latest"];

  it.each([
    ["", "2.0.0"],
    ["1.2", "1.2.0"],
    ["= v1.2.7", "1.2.7"],
    ["~> 1.2", "v1.10.0"],
    ["~> 1.2.0", "1.2.7"],
    ["~>1", "v1.10.0"],
    [">= 1.0, < 2, != 1.10.0", "1.2.7"],
    ["<= 1.0.0", "1.0.0"],
    ["2.0.0-rc.1", "2.0.0-rc.1"],
    [">= 3.0.0-alpha", undefined],
    ["> 2.0.0", undefined],
  ])("%j chooses %s", (text, chosen) => {
    const constraint = parseVersionConstraint(text);
    expect(constraint && newestMatch(versions, constraint)).toBe(chosen);
    expect(constraint).toBeDefined();
  });

  it.each(["^1.0.0", "1.x", ">= 1.0,", ">= 1 < 2", "latest"])("refuses %j", (text) => {
    expect(parseVersionConstraint(text)).toBeUndefined();
  });

  it("lets a module's ~> with one number pass the next major version", () => {
    expect(newestMatch(versions, parseModuleConstraint("~> 0") ?? [])).toBe("2.0.0");
    expect(newestMatch(versions, parseModuleConstraint("~> 0.9") ?? [])).toBe("0.9.0");
    expect(parseModuleConstraint("~> 0")).toMatchObject([{ operator: ">=" }]);
  });

  it("prints one spelling", () => {
    expect(printVersionConstraint(parseVersionConstraint("~>1.2,>=v1 ,=1.3,~> 1.3.0") ?? [])).toBe(
      "~> 1.2, >= 1.0.0, 1.3.0, ~> 1.3.0",
    );
  });
});

it.each([
  ["https://a.example/", {}, "secure:1"],
  ["http://a.example/", {}, "plain:2"],
  ["https://a.example/", { NO_PROXY: "*" }, undefined],
  ["https://a.b.example/", { no_proxy: "other, .b.example" }, undefined],
  ["https://ab.example/", { NO_PROXY: "b.example" }, "secure:1"],
  ["https://a.example/", { NO_PROXY: "a.example:443" }, undefined],
  ["https://a.example/", { NO_PROXY: "a.example:8443" }, "secure:1"],
  ["https://10.1.2.3/", { NO_PROXY: "10.0.0.0/8" }, undefined],
  ["https://[::1]/", { NO_PROXY: "::1" }, undefined],
])("chooses the proxy for %s with %j", (url, variables, proxy) => {
  const environment = { HTTPS_PROXY: "http://secure:1", http_proxy: "plain:2", ...variables };
  expect(proxyFor(new URL(url), environment)?.host).toBe(proxy);
});
