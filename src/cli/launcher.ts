// The whole of each executable. It loads the bundle's chunks through V8's code cache.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { CodeCache } from "./code-cache.ts";

/** Both are filled in by the build. */
declare const EXECUTABLE: string;
declare const BUILD_ID: string;

const cache = new CodeCache(__dirname, BUILD_ID, process.env);
const chunks = new Map<string, { exports: unknown }>();

function load(specifier: string): unknown {
  if (!specifier.startsWith("./")) return require(specifier);
  const loaded = chunks.get(specifier);
  if (loaded) return loaded.exports;

  const chunk = { exports: {} };
  chunks.set(specifier, chunk);
  const filename = join(__dirname, specifier);
  const source = readFileSync(filename, "latin1");
  const name = `${EXECUTABLE}.${specifier.slice(2)}`;
  const script = cache.compile(name, (cachedData) => new Script(source, { filename, cachedData }));
  script.runInThisContext()(chunk, chunk.exports, load, filename, __dirname);
  return chunk.exports;
}

process.once("exit", () => cache.save());
void (load("./main.cjs") as typeof import("./main.ts")).main(EXECUTABLE, __dirname);
