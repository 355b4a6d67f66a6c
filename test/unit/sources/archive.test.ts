import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, type Zippable, zipSync } from "fflate";
import { expect, it } from "vitest";
import { archiveFormat, unpack } from "../../../src/sources/archive.ts";
import type { ArchiveLimits } from "../../../src/sources/package-writer.ts";
import { type TarEntry, tar, tarball } from "../../support/module-servers.ts";
import { scratchDirectory } from "./machine.ts";

const scratch = scratchDirectory();
const context = { environment: { PATH: process.env.PATH }, signal: new AbortController().signal };

async function open(content: Uint8Array, limits?: ArchiveLimits) {
  const around = mkdtempSync(join(scratch, "archive-"));
  const [file, directory] = [join(around, "download"), join(around, "package")];
  writeFileSync(file, content);
  mkdirSync(directory);
  const format = await archiveFormat(file);
  try {
    return { directory, digest: format && (await unpack(file, format, directory, context, limits)) };
  } finally {
    expect(readdirSync(around).sort()).toEqual(["download", "package"]);
  }
}

function zipEntry(text: string, mode: number): Zippable[string] {
  return [strToU8(text), { os: 3, attrs: mode << 16 }];
}

/** Lock files hold such digests, so the way they are made may never change. */
const DIGEST = "0324b7e6559c83fc614c6a7f51445f3e6389e1c33a5c7aeba764c571089a5bed";

const symlink = (linkname: string): TarEntry => ({ type: "symlink", linkname });

it("unpacks the same files, with the same digest, from every format", async () => {
  const files = { "./a/é.tf": "one", "run.sh": { text: "two", mode: 0o4755 }, "a/link": symlink("../run.sh") };
  const plain = await tar(files);
  const archives = [
    plain,
    await tarball(files),
    execFileSync("bzip2", { input: plain }),
    execFileSync("xz", ["-0"], { input: plain }),
    zipSync({
      "run.sh": zipEntry("two", 0o100755),
      a: { "é.tf": strToU8("one"), link: zipEntry("../run.sh", 0o120777) },
    }),
  ];
  for (const archive of archives) {
    const { directory, digest } = await open(archive);
    expect(readFileSync(join(directory, "a/é.tf"), "utf8")).toBe("one");
    expect(readlinkSync(join(directory, "a/link"))).toBe("../run.sh");
    expect(statSync(join(directory, "run.sh")).mode & 0o7100).toBe(0o100);
    expect(digest).toBe(DIGEST);
  }
});

it("copies a hard link", async () => {
  const { directory } = await open(await tar({ a: "one", b: { type: "link", linkname: "a" } }));
  expect(readFileSync(join(directory, "b"), "utf8")).toBe("one");
});

it.each<[Record<string, TarEntry>, string]>([
  [{ "../escaped": "x" }, "would be written outside"],
  [{ "a/../../escaped": "x" }, "would be written outside"],
  [{ "..\\escaped": "x" }, "would be written outside"],
  [{ [join(scratch, "escaped")]: "x" }, "would be written outside"],
  [{ link: symlink("..") }, "links to a place outside"],
  [{ "a/link": symlink(scratch) }, "links to a place outside"],
  [{ copy: { type: "link", linkname: "../download" } }, "links to a file outside"],
  [{ "a/up": symlink(".."), "a/up/out": symlink("..") }, "cannot be unpacked"],
  [{ "a/up": symlink(".."), "a/up/file": "x" }, "cannot be unpacked"],
  [{ pipe: { type: "fifo" } }, "not a file, a directory or a link"],
])("refuses the tarball %j", async (entries, message) => {
  await expect(open(await tarball(entries))).rejects.toThrow(message);
});

it("never lets a link climb through another link", async () => {
  const { directory } = await open(await tar({ "a/up": symlink(".."), out: symlink("a/up/../download") }));
  expect(readlinkSync(join(directory, "out"))).toBe("a/download");
});

it("refuses a zip file that escapes", async () => {
  await expect(open(zipSync({ "../escaped": strToU8("x") }))).rejects.toThrow("would be written outside");
  await expect(open(zipSync({ link: zipEntry("../x", 0o120777) }))).rejects.toThrow("links to a place outside");
});

it("refuses damaged archives", async () => {
  const files = { "main.tf": "x".repeat(2000) };
  const flipped = zipSync({ "main.tf": strToU8(files["main.tf"]) }, { level: 0 }).fill(0, 100, 101);
  const xz = execFileSync("xz", ["-0"], { input: await tar(files) });
  const damaged = [(await tarball(files)).subarray(0, -6), (await tar(files)).subarray(0, 900), xz.subarray(0, -6)];
  for (const archive of [...damaged, flipped, flipped.subarray(0, 500)]) {
    await expect(open(archive)).rejects.toThrow("cannot be unpacked");
  }
});

it("stops at its limits", async () => {
  const limits = { bytes: 1024 * 1024, entries: 2 };
  const big = "0".repeat(limits.bytes);
  await expect(open(await tarball({ a: big, b: "1" }), limits)).rejects.toThrow("limit of 1 MiB");
  await expect(open(zipSync({ a: strToU8(`${big}1`) }), limits)).rejects.toThrow("limit of 1 MiB");
  await expect(open(await tarball({ a: "", b: "", c: "" }), limits)).rejects.toThrow("limit of 2 entries");
});
