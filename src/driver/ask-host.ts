import { Channel } from "../../proto/client.ts";
import { Callbacks } from "../../proto/generated/callback.ts";
import { RpcError } from "../../proto/service.ts";
import { decodeProperties } from "../engine/decode.ts";
import type { HostNote } from "../engine/driver/inputs.ts";
import type { Question } from "../engine/driver/messages.ts";
import { fromProperties, jsonNote, onlyNotes } from "../engine/driver/properties.ts";
import { encodeProperties } from "../engine/encode.ts";
import type { Properties } from "../engine/monitor.ts";
import { conform } from "../terraform/conform.ts";
import type { Body } from "../terraform/schema.ts";
import type { Value } from "../values/value.ts";

/** Undefined when the host has gone, as it may after a failure, or no longer knows the block. */
export async function askHost({ callback }: HostNote, question: Question): Promise<Properties | undefined> {
  const channel = new Channel(callback.target);
  try {
    const request = encodeProperties(onlyNotes({ question: jsonNote(question) }));
    const { response } = await channel.call(Callbacks.invoke, { token: callback.token, request });
    return response.length === 0 ? undefined : decodeProperties(response);
  } catch (cause) {
    if (cause instanceof RpcError) return undefined;
    throw cause;
  } finally {
    channel.close();
  }
}

/** The whole configuration of a block or of its provider, with the values that the engine must not see. */
export async function askForValues(
  host: HostNote,
  wants: "config" | "settings",
  schema: Body,
): Promise<Value | undefined> {
  const answer = await askHost(host, { about: host.id, wants });
  return answer && conform(fromProperties(answer), schema, () => {});
}

export async function tellOfChange(host: HostNote | undefined): Promise<void> {
  if (host?.isWatched) await askHost(host, { about: host.id, wants: "change" });
}
