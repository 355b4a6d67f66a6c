// Runs every check, also after one has failed, and counts the tests and the other checks together.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, readJson } from "./project.mjs";

const REPORT = join(ROOT, ".test", "report.json");
const count = { passed: 0, failed: 0 };

function succeeds(...command) {
  console.log(`\n$ ${command.join(" ")}`);
  return spawnSync(command[0], command.slice(1), { cwd: ROOT, stdio: "inherit" }).status === 0;
}

function check(...command) {
  const passed = succeeds(...command);
  count[passed ? "passed" : "failed"]++;
  return passed;
}

function runTests() {
  rmSync(REPORT, { force: true });
  const passed = succeeds("npm", "test", "--", "--reporter=default", "--reporter=json", `--outputFile.json=${REPORT}`);
  const { numPassedTests = 0, numFailedTests = 0 } = existsSync(REPORT) ? readJson(REPORT) : {};
  count.passed += numPassedTests;
  // A run can fail with no failed test: in building the tools, in a hook, or in loading a file.
  count.failed += passed ? 0 : Math.max(1, numFailedTests);
}

if (check("node", "tools/dependencies.mjs")) {
  check("npm", "run", "--silent", "lint");
  check("npm", "run", "--silent", "typecheck");
  runTests();
  check("npm", "start");
}
console.log(`\n${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed > 0 ? 1 : 0;
