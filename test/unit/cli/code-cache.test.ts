import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { expect, test } from "vitest";
import { CodeCache } from "../../../src/cli/code-cache.ts";
import { temporaryDirectory } from "../../support/files.ts";

/** One start of an executable. Says whether it was given cached code. */
function start(installDirectory: string, buildId = "build1", environment = {}) {
  const cache = new CodeCache(installDirectory, buildId, environment);
  let cached = false;
  const script = cache.compile("main", (cachedData) => {
    cached = cachedData !== undefined;
    return new Script("6 * 7", { cachedData });
  });
  expect(script.runInThisContext()).toBe(42);
  cache.save();
  return cached;
}

test("the second start has cached code, and a new build drops the old one's", () => {
  const directory = temporaryDirectory();
  expect([start(directory), start(directory), start(directory, "build2")]).toEqual([false, true, false]);
  expect(readdirSync(join(directory, ".cache"))).toEqual([expect.stringMatching(/^build2-/)]);
});

test.each([
  ["emptied", () => Buffer.alloc(0)],
  ["cut short", (bytes: Buffer) => bytes.subarray(0, -8)],
  ["changed by a bit", (bytes: Buffer) => bytes.map((byte, index) => (index === 60 ? byte ^ 1 : byte))],
])("an entry that was %s never reaches V8, and is written again", (_, damage) => {
  const directory = temporaryDirectory();
  start(directory);
  const file = join(directory, ".cache", readdirSync(join(directory, ".cache"))[0]);
  writeFileSync(file, damage(readFileSync(file)));
  expect([start(directory), start(directory)]).toEqual([false, true]);
});

test("an installation that cannot be written to uses the user's cache, or none", () => {
  const missing = join(temporaryDirectory(), "missing");
  const environment = { XDG_CACHE_HOME: temporaryDirectory() };
  expect([start(missing, "b", environment), start(missing, "b", environment)]).toEqual([false, true]);
  expect([start(missing), start(missing)]).toEqual([false, false]);
  const blocked = temporaryDirectory({ ".cache": "a file" });
  expect([start(blocked), start(blocked)]).toEqual([false, false]);
});
