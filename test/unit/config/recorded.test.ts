import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { renderDiagnostic } from "../../../src/syntax/render.ts";
import { temporaryDirectory, writeFiles } from "../../support/files.ts";
import { configOf, loadDirectory, outline } from "./load-helper.ts";

const CASES = join(import.meta.dirname, "../../cases");

/** Terraform's errors that take a schema, the graph, or values that only a run has. */
const FOUND_BY_RUNNING = [/^Cycle: /];

/** By case and step: Terraform rejects these and loading does not, because the run finds them or we allow them. */
const NOT_STATIC = new Set([]);

function casesIn(kind: string) {
  return readdirSync(join(CASES, kind))
    .filter((file) => file.endsWith(".json"))
    .map((file) => ({ name: file.slice(0, -5), ...JSON.parse(readFileSync(join(CASES, kind, file), "utf8")) }));
}

function decoded(files = {}) {
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, text?.base64 ? Buffer.from(text.base64, "base64") : text]),
  );
}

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
        expect.soft(outline(errors), label).toEqual([]);
        continue;
      }
      const place = file ? `${file} line ${line}:` : "";
      expect.soft(outline(errors), `${label}: ${summary}`).toContainEqual(expect.stringContaining(place));
      const prose = errors.map(({ detail, hint }) => `${detail} ${hint}`).join("\n");
      for (const text of step.mentions ?? []) expect.soft(prose, label).toContain(text);
    }
  });
});
