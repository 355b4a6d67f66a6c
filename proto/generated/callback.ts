// Written by `npm run generate` from the stubs in @pulumi/pulumi. Do not edit.

import { bool, bytes, field, message, type Received, string } from "../codec.ts";
import { unary } from "../service.ts";

export const Callback = message({
  target: field(1, string),
  token: field(2, string),
  acceptsByteString: field(3, bool),
});
export type Callback = Received<typeof Callback>;

export const CallbackInvokeRequest = message({
  token: field(1, string),
  request: field(2, bytes),
});
export type CallbackInvokeRequest = Received<typeof CallbackInvokeRequest>;

export const CallbackInvokeResponse = message({
  response: field(1, bytes),
});
export type CallbackInvokeResponse = Received<typeof CallbackInvokeResponse>;

export const Callbacks = {
  invoke: unary("/pulumirpc.Callbacks/Invoke", CallbackInvokeRequest, CallbackInvokeResponse),
};
