import { describe, expect, test } from "vitest";
import { renderDiagnostic } from "../../../src/syntax/render.ts";
import { temporaryDirectory, writeFiles } from "../../support/files.ts";
import { casesIn, decoded } from "../../support/recorded-cases.ts";
import { configOf, loadDirectory, outline } from "./load-helper.ts";

/** Terraform's errors that take a schema, the graph, or values that only a run has. */
const FOUND_BY_RUNNING = [
  /^Cycle: /,
  /^Invalid (count|for_each) argument$/,
  /^Invalid value for variable$/,
  /condition failed$/,
  /provisioner (error|command)$/,
  /^Instance cannot be destroyed$/,
  /^Invalid use of ephemeral value$/,
  /^Output refers to sensitive values$/,
];

/** By case and step: Terraform rejects these and loading does not, because the run finds them or we allow them. */
const NOT_STATIC = new Set([
  // They depend on a value.
  "check-evaluation-error 1",
  "count-conditional-one 3",
  "count-invalid-values 4",
  "graph-apply-error-keeps-progress 1",
  "graph-plan-error-changes-nothing 1",
  "modulestyle-wrapper-nulls 3",
  "provisioners-error-when-run 2",
  "remotestate-defaults 2",
  "remotestate-empty-file 1",
  "sensitive-in-errors 1",
  "sensitive-in-errors 2",
  "dependencies 35",
  "dependencies 36",
  "modules 30",
  // They take a schema.
  "graph-error-in-zero-count-module 2",
  "lifecycle-ignore-invalid 1",
  "blocks 29",
  "blocks 33",
  // We allow them.
  "lifecycle-flags-must-be-literal 1",
  "lifecycle-flags-must-be-literal 2",
  "modules-source-must-be-literal 1",
  "settings-backend-errors 1",
  "settings-backend-errors 2",
  "settings-required-version-in-module 1",
  "settings-required-version-in-module 2",
  "variables-undeclared-values 2",
  "variables-validation-no-short-circuit 1",
  "references 41",
  "blocks 54",
  "files 26",
  "modules 22",
]);

/** Terraform accepts these overrides by ignoring what they say, and we report them. */
const STRICTER = new Map([
  ["files 16", "Both count and for_each"],
  ["files 18", "Unsupported override"],
]);

describe.each(["programs", "static"])("recorded %s", (kind) => {
  test.each(casesIn(kind))("$name", async ({ name, steps }) => {
    const directory = temporaryDirectory();
    for (const [index, step] of steps.entries()) {
      writeFiles(directory, decoded(step.files));
      const options = { config: configOf(step.config ?? {}), environment: step.env };
      const { errors, diagnostics } = await loadDirectory(directory, options);
      const label = `${name} ${index + 1}`;
      const { summary, file, line } = step.expect.error ?? {};
      const printed = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic)).join("\n");
      for (const text of step.absent ?? []) expect.soft(printed, label).not.toContain(text);
      const isLeftToRun = errors.length === 0 && FOUND_BY_RUNNING.some((pattern) => pattern.test(summary));
      if (!summary || isLeftToRun || NOT_STATIC.has(label)) {
        const expected = STRICTER.has(label) ? [expect.stringContaining(STRICTER.get(label))] : [];
        expect.soft(outline(errors), label).toEqual(expected);
        continue;
      }
      const prose = [...outline(errors), ...errors.map(({ detail, hint }) => `${detail} ${hint}`)].join("\n");
      expect.soft(prose, `${label}: ${summary}`).toMatch(file ? new RegExp(`(^|\\s)${file} line ${line}\\b`) : /./);
      for (const text of step.mentions ?? []) expect.soft(prose, label).toContain(text);
    }
  });
});
