// What `--verbose` shows of a plan or a state.

import { formatAddress } from "../../config/instance-address.ts";
import { attributesOf } from "../../engine/driver/properties.ts";
import { showValue } from "../../values/show.ts";
import { compareText } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import type { Snapshot } from "../results.ts";
import type { Action, Instance } from "../state.ts";

const CHANGES: Readonly<Record<Exclude<Action, "none">, { readonly sign: string; readonly fate: string }>> = {
  create: { sign: "+", fate: "will be created" },
  update: { sign: "~", fate: "will be updated in-place" },
  replace: { sign: "-/+", fate: "must be replaced" },
  delete: { sign: "-", fate: "will be destroyed" },
  read: { sign: "<=", fate: "will be read during apply" },
};

export function snapshotText({ command, instances, outputs }: Snapshot): string {
  const sorted = instances.toSorted((a, b) => compareText(formatAddress(a.address), formatAddress(b.address)));
  const parts = command === "plan" ? planParts(sorted) : stateParts(sorted);
  const shown = [...outputs].filter(([, { kind }]) => kind !== "null");
  return [...parts, ...(shown.length > 0 ? ["Outputs:", assignments(shown).join("\n")] : [])].join("\n\n");
}

function planParts(instances: readonly Instance[]): string[] {
  const changes = instances.flatMap((instance) => {
    if (instance.action === "none") return [];
    const { sign, fate } = CHANGES[instance.action];
    return `  # ${formatAddress(instance.address)} ${fate}\n${sign.padStart(3)} ${blockLines(instance).join("\n    ")}`;
  });
  if (changes.length === 0) return ["No changes."];
  const count = (...actions: Action[]): number => instances.filter(({ action }) => actions.includes(action)).length;
  const totals = `${count("create", "replace")} to add, ${count("update")} to change, ${count("delete", "replace")} to destroy`;
  return [...changes, `Plan: ${totals}.`];
}

function stateParts(instances: readonly Instance[]): string[] {
  if (instances.length === 0) return ["The state is empty."];
  return instances.map((instance) => [`# ${formatAddress(instance.address)}:`, ...blockLines(instance)].join("\n"));
}

function blockLines({ address, value }: Instance): string[] {
  const { type = "", name } = address.at(-1) ?? {};
  const header = type.startsWith("data.") ? `data "${type.slice("data.".length)}"` : `resource "${type}"`;
  const attributes = [...attributesOf(value)].filter(([, { kind }]) => kind !== "null");
  return [`${header} "${name}" {`, ...assignments(attributes).map((line) => `    ${line}`), "}"];
}

function assignments(entries: readonly (readonly [string, Value])[]): string[] {
  const width = Math.max(...entries.map(([name]) => name.length));
  return entries.flatMap(([name, value]) => `${name.padEnd(width)} = ${showValue(value)}`.split("\n"));
}
