import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives a whole run one temporary directory. Set TEST_KEEP to look at it afterwards. */
export default function setup() {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "pulumi-hcl-test-")));
  process.env.TEST_DIRECTORY = directory;
  return () => {
    if (process.env.TEST_KEEP) console.log(`The tests' files are in ${directory}`);
    else rmSync(directory, { recursive: true, force: true });
  };
}
