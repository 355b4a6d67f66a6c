import { join } from "node:path";
import { expect, test } from "vitest";
import { runComponent } from "../../../src/runtime/component.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { run } from "./run-helper.ts";

const SOURCE = 'output "asset" { value = fileAsset("site/index.html") }';

test("an asset's path starts in a component's own directory, and stays as written in a program", async () => {
  const directory = temporaryDirectory({ "main.hcl": SOURCE });
  const { outputs } = await runComponent(new FakeMonitor().settings(directory), {
    registration: { type: "acme:index:Site", name: "site", kind: "component", inputs: new Map() },
    inputs: new Map(),
    toPulumiOutputs: (values) => values,
  });
  expect(outputs?.get("asset")).toMatchObject({ content: { source: join(directory, "site/index.html") } });
  const { monitor } = await run(SOURCE);
  expect(monitor.stackOutputs?.get("asset")).toMatchObject({ content: { source: "site/index.html" } });
});
