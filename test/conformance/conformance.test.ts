import { afterAll, expect, test } from "vitest";
import { ROUND_TRIP_FAILURES } from "./round-trip-failures.ts";
import { startSuite } from "./suite.ts";

const suite = await startSuite();
afterAll(() => suite.stop());

// Those need policy packs written in the language under test.
const names = suite.names.filter((name) => !name.startsWith("policy-"));

test("the suite is whole", () => {
  expect(names).toHaveLength(202);
});

test("only tests of the suite are excused from the round trip, and at most 12", () => {
  expect(names).toEqual(expect.arrayContaining([...ROUND_TRIP_FAILURES.keys()]));
  expect(ROUND_TRIP_FAILURES.size).toBeLessThanOrEqual(12);
});

for (const name of names) {
  test.concurrent(name, async () => {
    const { result, report } = await suite.run(name);
    const isListed = ROUND_TRIP_FAILURES.has(name);
    if (result === "passed" && isListed)
      expect.fail("It passes the round trip: take it out of round-trip-failures.ts.");
    if (result !== (isListed ? "failed the round trip" : "passed")) expect.fail(`It ${result}:\n${report}`);
  });
}
