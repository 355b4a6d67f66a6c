// Constructs a component against the fake engine.
import { decode, encode } from "../../proto/codec.ts";
import { ConstructRequest } from "../../proto/generated/provider.ts";
import { construct } from "../../src/component/construct.ts";
import { signatureOf } from "../../src/component/signature.ts";
import { decodeProperties } from "../../src/engine/decode.ts";
import { encodeProperties } from "../../src/engine/encode.ts";
import type { Properties } from "../../src/engine/monitor.ts";
import { evaluateConstant } from "../../src/eval/constant.ts";
import type { RunSettings } from "../../src/runtime/core/run-settings.ts";
import { parseExpression } from "../../src/syntax/parse.ts";
import { objectValue } from "../../src/values/build.ts";
import { deepUnmarked } from "../../src/values/marking.ts";
import { showValue } from "../../src/values/show.ts";
import type { ObjectValue } from "../../src/values/value.ts";

export function literal(text: string) {
  return evaluateConstant(parseExpression({ name: "value", text }).expression, []) as ObjectValue;
}

export function shownProperties(properties: Properties = new Map()) {
  return showValue(deepUnmarked(objectValue(properties)));
}

/** Gives the outputs of an instance named `it`. */
export async function constructed(settings: RunSettings, inputs: Properties = new Map()) {
  const sent = { type: "net:index:Module", name: "it", inputs: encodeProperties(inputs) };
  const request = decode(ConstructRequest, encode(ConstructRequest, sent));
  return decodeProperties((await construct(request, await signatureOf(settings), settings)).state);
}
