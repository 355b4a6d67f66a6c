// Runs the suites of test/cases/suites, and compares the verdict of every run block with Terraform's.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { pulumiHcl } from "../support/command.ts";
import { mirrorEnvironment } from "../support/driver.ts";
import { temporaryDirectory } from "../support/files.ts";
import { BASE_ENVIRONMENT } from "../support/process.ts";
import { casesIn } from "../support/recorded-cases.ts";
import { verdictsIn } from "../support/verdicts.mjs";

const home = temporaryDirectory();
const shared = { ...mirrorEnvironment(["time", "probe", "openstack"]), PULUMI_HOME: home };
const entriesOf = (directory: string) => (existsSync(directory) ? readdirSync(directory) : []);

test.each(casesIn("suites").map((suite) => [suite.name, suite]))("%s", async (_, suite) => {
  const directory = temporaryDirectory(suite.files);
  // The others have no PATH, and so would fail if they needed the CLI.
  const environment = { ...(suite.real && BASE_ENVIRONMENT), ...shared, ...suite.env };
  const options = { environment, installDirectory: join(ROOT, "dist") };
  const { code, stdout } = await pulumiHcl(directory, ["test", "--json", ...(suite.args ?? [])], options);

  const errors = stdout.split("\n").filter((line) => line.includes('"type":"diagnostic"'));
  expect({ code, ...verdictsIn(stdout) }, errors.join("\n")).toEqual(suite.differs?.instead ?? suite.expect);
  expect([...entriesOf(join(directory, "objects")), ...entriesOf(join(home, "hcl", "tests"))]).toEqual([]);
});
