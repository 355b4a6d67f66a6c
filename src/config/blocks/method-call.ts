import { didYouMean } from "../../syntax/suggest.ts";
import { type Definition, readContent } from "../content.ts";
import type { MethodCall, Module } from "../model.ts";
import type { Reader } from "../reader.ts";
import { readArguments } from "./arguments.ts";

/** The addresses of all that a `call` block may name, by that name. */
export type Receivers = ReadonlyMap<string, readonly string[]>;

export function receiversOf({ resources, providers }: Pick<Module, "resources" | "providers">): Receivers {
  const receivers = new Map<string, string[]>();
  for (const { mode, name, address } of resources.values()) {
    if (mode === "resource") receivers.set(name, [...(receivers.get(name) ?? []).slice(0, 1), address]);
  }
  for (const [key, provider] of providers) {
    const name = provider.alias ?? provider.name;
    if (!receivers.has(name)) receivers.set(name, [`provider.${key}`]);
  }
  return receivers;
}

export function readMethodCall(definition: Definition, receivers: Receivers, reader: Reader): MethodCall {
  const { range, labels } = definition;
  const resource = labels[0]?.text ?? "";
  const [receiver, rival] = receivers.get(resource) ?? [];
  if (receiver === undefined) {
    const detail = `This module has no resource or provider named "${resource}".`;
    reader.error("Call on an undeclared resource", detail, range, didYouMean(resource, receivers.keys()));
  } else if (rival !== undefined) {
    reader.error("Ambiguous call", `"${resource}" could be ${receiver} or ${rival}.`, range, "Rename one of them.");
  }
  const { rest } = readContent(definition, { open: "arguments" }, reader.diagnostics);
  return reader.collect(() => ({
    receiver: receiver ?? "",
    resource,
    method: labels[1]?.text ?? "",
    range,
    arguments: readArguments(rest, range, {}, reader),
  }));
}
