// The results as the lines of `terraform test -json`.

import { formatAddress } from "../../config/instance-address.ts";
import { VERSION } from "../../host/version.ts";
import { wireDiagnostic } from "../../host/wire-diagnostic.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { isSensitive } from "../../values/marking.ts";
import { isSecret } from "../../values/marks.ts";
import { toDouble } from "../../values/number.ts";
import { showValue } from "../../values/show.ts";
import { counted } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { countOf, type Snapshot, type TestDiagnostic, type TestEvent, worstOf } from "../results.ts";
import type { Action } from "../state.ts";
import { leftoversText, statusText, summaryText } from "./text.ts";

interface Message {
  readonly type: string;
  readonly text: string;
  readonly content: unknown;
  readonly level?: "error" | "warn";
  readonly file?: string;
  readonly run?: string;
}

const ACTIONS: Readonly<Record<Action, readonly string[]>> = {
  none: ["no-op"],
  create: ["create"],
  update: ["update"],
  replace: ["delete", "create"],
  delete: ["delete"],
  read: ["read"],
};

export function versionLine(): string {
  return line({ type: "version", text: `pulumi-hcl ${VERSION}`, content: VERSION });
}

/** Whole lines. */
export function eventJson(event: TestEvent, verbose: boolean): string {
  return messagesOf(event, verbose).map(line).join("");
}

function line({ type, text, content, level, file, run }: Message): string {
  const about = { "@module": "pulumi-hcl.ui", "@testfile": file, "@testrun": run, "@timestamp": new Date() };
  return `${JSON.stringify({ "@level": level ?? "info", "@message": text, ...about, [type]: content, type })}\n`;
}

function messagesOf(event: TestEvent, verbose: boolean): Message[] {
  const aboutFile = (file: string, words: string, content: object): Message[] => [
    { type: "test_file", file, text: `${file}... ${words}`, content: { path: file, ...content } },
  ];
  const aboutRun = (file: string, run: string, words: string, content: object): Message => ({
    type: "test_run",
    file,
    run,
    text: `  "${run}"... ${words}`,
    content: { path: file, run, ...content },
  });
  switch (event.kind) {
    case "found": {
      const text = `Found ${counted(event.files.size, "file")} and ${counted([...event.files.values()].flat().length, "run block")}`;
      return [{ type: "test_abstract", text, content: Object.fromEntries(event.files) }];
    }
    case "diagnostics":
      return event.diagnostics.map((each) => ({ ...diagnosticMessage(each), file: event.file }));
    case "file started":
      return aboutFile(event.file, "in progress", { progress: "starting" });
    case "run started":
      return [aboutRun(event.file, event.run, "in progress", { progress: "starting", elapsed: 0 })];
    case "run ended": {
      const { name: run, status, diagnostics, snapshot } = event.result;
      const details = [
        ...(verbose && snapshot ? [snapshotMessage(snapshot)] : []),
        ...diagnostics.map(diagnosticMessage),
      ];
      return [
        aboutRun(event.file, run, statusText(status), { progress: "complete", status }),
        ...details.map((message) => ({ ...message, file: event.file, run })),
      ];
    }
    case "teardown":
      return aboutFile(event.file, "tearing down", { progress: "teardown" });
    case "leftovers": {
      const { file, leftovers } = event;
      const { resources, ...rest } = leftovers;
      const content = { failed_resources: resources.map((instance) => ({ instance })), ...rest };
      return [{ type: "test_cleanup", level: "error", file, text: leftoversText(file, leftovers), content }];
    }
    case "file ended": {
      const { name, status } = event.result;
      return aboutFile(name, statusText(status), { progress: "complete", status });
    }
    case "ended": {
      const { results } = event;
      const [passed, failed, errored, skipped] = (["pass", "fail", "error", "skip"] as const).map((each) =>
        countOf(each, results),
      );
      const content = { status: worstOf(results), passed, failed, errored, skipped };
      return [{ type: "test_summary", text: summaryText(results), content }];
    }
  }
}

function diagnosticMessage(diagnostic: TestDiagnostic): Message {
  const { severity, address, values, difference } = diagnostic;
  const { summary, detail, subject: range } = wireDiagnostic(diagnostic);
  return {
    type: "diagnostic",
    level: severity === "error" ? "error" : "warn",
    text: `${severity === "error" ? "Error" : "Warning"}: ${summary}`,
    content: { severity, summary, detail, address, range, snippet: values && { values }, difference },
  };
}

function snapshotMessage({ command, instances, outputs }: Snapshot): Message {
  const shown = Object.fromEntries(
    Array.from(outputs, ([name, value]) => [name, { sensitive: isSensitive(value), value: plain(value) }]),
  );
  if (command === "apply") {
    const resources = instances.map(({ address, value }) => ({
      address: formatAddress(address),
      values: plain(value),
    }));
    return { type: "test_state", text: "The state", content: { root_module: { resources }, outputs: shown } };
  }
  const changes = instances.map(({ address, action, value }) => ({
    address: formatAddress(address),
    change: { actions: ACTIONS[action], after: action === "delete" ? null : plain(value) },
  }));
  return { type: "test_plan", text: "The plan", content: { resource_changes: changes, outputs: shown } };
}

/** What is secret or unknown is the text that says so. */
function plain(value: Value): unknown {
  if (isSecret(value.marks) || value.kind === "unknown" || value.kind === "capsule") return showValue(value);
  if (isSequence(value)) return value.items.map(plain);
  if (isMapping(value)) return Object.fromEntries(Array.from(value.entries, ([key, item]) => [key, plain(item)]));
  if (value.kind === "number") return toDouble(value.value);
  return value.kind === "null" ? null : value.value;
}
