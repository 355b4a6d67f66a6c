import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** By relative path. Null deletes. */
export type Files = Record<string, string | Uint8Array | null>;

export function writeFiles(directory: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(directory, name);
    if (content === null) {
      rmSync(path, { recursive: true });
    } else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { mode: String(content.slice(0, 2)) === "#!" ? 0o755 : 0o644 });
    }
  }
}

/** Removed when the test run ends. */
export function temporaryDirectory(files: Files = {}) {
  const directory = mkdtempSync(join(process.env.TEST_DIRECTORY ?? tmpdir(), "t-"));
  writeFiles(directory, files);
  return directory;
}
