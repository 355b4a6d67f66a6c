import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { EngineError } from "../../../src/engine/monitor.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { run } from "./run-helper.ts";

const counted = (input: string) => `resource "terraform_data" "a" {\ncount = 1200\ninput = ${input}\n}`;
const blocks = Array.from({ length: 1200 }, (_, n) => `resource "terraform_data" "a${n}" {}`).join("\n");

test.for([
  ["instances", counted("count.index")],
  ["blocks", blocks],
])("%s wait for an engine that is behind, and all come when it has caught up", async ([, program = ""]) => {
  let catchUp = () => {};
  const caughtUp = new Promise<void>((resolve) => {
    catchUp = resolve;
  });
  let isAsked = false;
  const monitor = Object.assign(new FakeMonitor({ preview: true }), {
    caughtUp() {
      isAsked = true;
      return caughtUp;
    },
  });
  const ended = runProgram(monitor.settings(temporaryDirectory({ "main.hcl": program })));
  while (!isAsked) await nextTurn();
  await nextTurn();
  expect(monitor.registrations).toHaveLength(1 + 512);
  catchUp();
  expect(await ended).toMatchObject({ failed: false });
  expect(monitor.registrations).toHaveLength(1 + 1200);
});

test("steps that never end before the last one has begun hold nothing back", async () => {
  let release = () => {};
  const lastHasCome = new Promise<undefined>((resolve) => {
    release = () => resolve(undefined);
  });
  const { failed, names } = await run(counted("count.index"), {
    onRegister: ({ name, kind }) => (name === "a[1199]" ? void release() : kind === "custom" ? lastHasCome : undefined),
  });
  expect({ failed, count: names.length }).toEqual({ failed: false, count: 1200 });
});

test("an error in the last of many instances still comes before any change", async () => {
  const { problems, names } = await run(counted('count.index < 1199 ? 1 : tonumber("x${count.index}")'));
  expect(problems).toEqual(["main.hcl line 3: Invalid function argument"]);
  expect(names).toEqual([]);
});

test("a stack that cannot be read is one error, however many resources wait for it", async () => {
  const onReadStack = () => Promise.reject(new EngineError("denied", false));
  const { failed, diagnostics } = await run(counted("count.index"), { onReadStack });
  expect({ failed, details: diagnostics.map(({ detail }) => detail) }).toEqual({ failed: true, details: ["denied"] });
});
