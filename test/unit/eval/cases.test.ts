import { expect, test } from "vitest";
import { reply } from "../../../src/cli/console/protocol.ts";
import { ConsoleSession } from "../../../src/cli/console/session.ts";
import { loadProgram } from "../../../src/config/load.ts";
import { agrees, EXPRESSION_CONTEXT, readExpressionCases } from "../../support/expression-cases.ts";

const context = { baseDirectory: EXPRESSION_CONTEXT, preview: false, startedAt: new Date() };
const program = await loadProgram({ directory: EXPRESSION_CONTEXT, mode: "inspect", context });
const session = new ConsoleSession(program, context);

test("the module of the recordings loads cleanly", () => {
  expect(program.diagnostics).toEqual([]);
});

test.each([...readExpressionCases()])("%s: every answer is the recorded one", (_topic, cases) => {
  const differences = cases.flatMap((recorded) => {
    const { id, expr, shown, json, error } = recorded;
    const answer = reply(session, JSON.stringify(expr));
    if (agrees(answer, recorded)) return [];
    return `${id}: ${JSON.stringify(expr)} gives ${JSON.stringify(answer)}, not ${JSON.stringify({ shown, json, error })}`;
  });
  expect(cases.length).toBeGreaterThan(0);
  expect(differences.join("\n")).toBe("");
});
