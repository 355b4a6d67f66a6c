import { afterAll, expect, test } from "vitest";
import { startSuite } from "./suite.ts";

const suite = await startSuite();
afterAll(() => suite.stop());

// Those need policy packs written in the language under test.
const names = suite.names.filter((name) => !name.startsWith("policy-"));

test("the suite is whole", () => {
  expect(names).toHaveLength(202);
});

for (const name of names) {
  test.concurrent(name, async () => {
    const { passed, report } = await suite.run(name);
    if (!passed) expect.fail(report);
  });
}
