// Runs a preview, and keeps of it what would change in the real world or among the outputs.

import { isDeepStrictEqual } from "node:util";
import { isProvider } from "../../adopt/replay.ts";
import type { JsonObject } from "../../engine/checkpoint.ts";
import { identityOf } from "../../engine/decode.ts";
import { RESERVED_KEY } from "../../engine/driver/properties.ts";
import { LOCAL_COMMAND } from "../../runtime/blocks/provisioners/command.ts";
import type { ProvisionerUrn } from "../../runtime/blocks/provisioners/names.ts";
import { parseProvisionerUrn } from "../../runtime/blocks/provisioners/names.ts";
import { STACK_TYPE } from "../../runtime/core/urn.ts";
import { parseJson } from "../../sources/json.ts";

import { failureOf, type PulumiCli } from "../pulumi/pulumi-cli.ts";

export interface Difference {
  readonly action: string;
  readonly subject: string;
  /** The attributes that differ, or the reason. */
  readonly details: readonly string[];
}

export interface Previewed {
  readonly differences: readonly Difference[];
  /** The warnings of the program and its providers, as they worded them. */
  readonly warnings: readonly string[];
  /** The same for errors. With any, the differences may not be all. */
  readonly errors: readonly string[];
}

interface StepState {
  readonly custom?: boolean;
  readonly delete?: boolean;
  readonly taint?: boolean;
  readonly inputs?: JsonObject;
  readonly outputs?: JsonObject;
}

interface Step {
  readonly op: string;
  readonly urn: string;
  readonly type: string;
  readonly old?: StepState | null;
  readonly new?: StepState | null;
  /** The attributes that force a replacement. */
  readonly keys?: readonly string[];
  readonly diffs?: readonly string[];
}

interface EngineEvent {
  readonly resourcePreEvent?: { readonly metadata: Step };
  readonly resOutputsEvent?: { readonly metadata: Step };
  readonly diagnosticEvent?: { readonly severity: string; readonly message: string; readonly urn?: string };
}

const ACTIONS: ReadonlySet<string> = new Set(["create", "update", "replace", "delete", "import"]);

/** `addresses` are Terraform's, by URN. A resource that has none goes by its name in the stack. */
export async function preview(
  pulumi: PulumiCli,
  stack: string,
  addresses: ReadonlyMap<string, string>,
): Promise<Previewed> {
  const args = ["preview", "--json", "--stack", stack];
  const finished = await pulumi.attempt(args, { environment: { PULUMI_ENABLE_STREAMING_JSON_PREVIEW: "true" } });
  const events = finished.stdout.split("\n").flatMap((line) => (parseJson(line) as EngineEvent | undefined) ?? []);
  const subjectOf = (urn: string): string => addresses.get(urn) ?? identityOf(urn).name;
  const messages = (wanted: string): string[] =>
    events.flatMap(({ diagnosticEvent: event }) => {
      if (event?.severity !== wanted || isAboutTheCli(event.message)) return [];
      return event.urn && addresses.has(event.urn)
        ? `${subjectOf(event.urn)}: ${event.message.trim()}`
        : event.message.trim();
    });
  const errors = finished.succeeded ? [] : messages("error");
  if (!finished.succeeded && errors.length === 0) errors.push(failureOf(args, finished).message);
  const steps = events.flatMap(({ resourcePreEvent }) => resourcePreEvent?.metadata ?? []);
  const root = events.findLast(({ resOutputsEvent }) => resOutputsEvent?.metadata.type === STACK_TYPE);
  return {
    differences: [...resourceDifferences(steps, subjectOf), ...outputDifferences(root?.resOutputsEvent?.metadata)],
    warnings: [...new Set(messages("warning"))],
    errors,
  };
}

function isAboutTheCli(message: string): boolean {
  return /^(using \S+ from \$PATH|preview failed)/.test(message);
}

/** A step of a module or a provider only changes what the stack stores. */
function resourceDifferences(steps: readonly Step[], subjectOf: (urn: string) => string): Difference[] {
  const real = steps.filter((step) => (step.new ?? step.old)?.custom && !isProvider(step));
  // The engine deletes an object that this update replaces by the same step as one that was deposed earlier.
  const replaced = new Map(real.filter(({ op }) => op === "replace").map(({ urn, old }) => [urn, old?.outputs]));
  const differences = real.flatMap((step): Difference | [] => {
    const { op, urn, old, keys, diffs } = step;
    const subject = subjectOf(urn);
    const provisioner = parseProvisionerUrn(urn);
    if (provisioner) {
      const details = [provisioner.suffix.slice(1)];
      return runs(provisioner, step) ? { action: "run", subject: subjectOf(provisioner.ownerUrn), details } : [];
    }
    if (old?.delete && op.startsWith("delete") && !isDeepStrictEqual(old.outputs, replaced.get(urn)))
      return { action: "delete", subject, details: ["deposed object"] };
    if (!ACTIONS.has(op)) return [];
    const names = ((keys?.length ? keys : diffs) ?? []).map((name) => name.replace(/^\((.*)\)$/, "$1"));
    return { action: op, subject, details: old?.taint ? ["tainted"] : names.filter((name) => name !== RESERVED_KEY) };
  });
  const remade = new Set(
    differences.filter(({ action }) => ["create", "replace", "delete"].includes(action)).map(({ subject }) => subject),
  );
  return differences
    .filter(({ action, subject }) => action !== "run" || !remade.has(subject))
    .sort((a, b) => a.subject.localeCompare(b.subject, "en", { numeric: true }));
}

/** Updating a provisioner runs nothing, and neither does one that only holds its place. */
function runs({ isDestroy, type }: ProvisionerUrn, step: Step): boolean {
  const [action, state] = isDestroy ? ["delete", step.old] : ["create", step.new];
  const hasCommand = type !== LOCAL_COMMAND || state?.inputs?.[action] !== undefined;
  return hasCommand && (step.op === "replace" || step.op === action);
}

function outputDifferences(root: Step | undefined): Difference[] {
  const [before = {}, after] = [root?.old?.outputs, root?.new?.outputs];
  if (!after) return [];
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].sort().flatMap((name) => {
    if (isDeepStrictEqual(before[name], after[name])) return [];
    return outputDifference(name, !(name in before) ? "create" : name in after ? "update" : "delete");
  });
}

export function outputDifference(name: string, action = "update"): Difference {
  return { action, subject: `output.${name}`, details: [] };
}
