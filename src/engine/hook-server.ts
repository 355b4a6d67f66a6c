import { decode, encode, type Sent } from "../../proto/codec.ts";
import { type Callback, Callbacks } from "../../proto/generated/callback.ts";
import {
  ErrorHookRequest,
  ErrorHookResponse,
  ResourceHookRequest,
  ResourceHookResponse,
  StateMigrationRequest,
} from "../../proto/generated/resource.ts";
import { type Server, serve } from "../../proto/server.ts";
import { RpcError, Status } from "../../proto/service.ts";
import { decodeProperties } from "./decode.ts";
import type { Hook, HookEvent } from "./monitor.ts";

/** Where the engine calls a run's hooks. It listens only once there is one. */
export class HookServer {
  readonly #callbacks: ((request: Uint8Array) => Promise<Uint8Array>)[] = [];
  #hasHooks = false;
  #server: Promise<Server> | undefined;

  get inUse(): boolean {
    return this.#hasHooks;
  }

  add(hook: Hook): Promise<Sent<typeof Callback>> {
    this.#hasHooks = true;
    return this.listen((request) => invoke(hook, request));
  }

  /** A state migration that changes nothing, which is the only way to see all that the engine has stored. */
  addStateReader(read: (json: Uint8Array) => void): Promise<Sent<typeof Callback>> {
    return this.listen(async (request) => {
      read(decode(StateMigrationRequest, request).oldState);
      return new Uint8Array();
    });
  }

  /** Serves any callback, which does not keep the run open as a hook does. */
  async listen(callback: (request: Uint8Array) => Promise<Uint8Array>): Promise<Callback> {
    const token = String(this.#callbacks.push(callback) - 1);
    this.#server ??= serve(Callbacks, {
      invoke: async (call) => {
        const called = this.#callbacks[Number(call.token)];
        if (called === undefined) throw new RpcError(Status.NOT_FOUND, "There is no such callback.");
        return { response: await called(call.request) };
      },
    });
    return { target: (await this.#server).address, token, acceptsByteString: true };
  }

  async close(): Promise<void> {
    await (await this.#server)?.close();
  }
}

async function invoke(hook: Hook, message: Uint8Array): Promise<Uint8Array> {
  try {
    if (hook.kind === "step") {
      await hook.run(eventOf(decode(ResourceHookRequest, message)));
      return encode(ResourceHookResponse, {});
    }
    const request = decode(ErrorHookRequest, message);
    const { failedOperation, errors } = request;
    return encode(ErrorHookResponse, { retry: await hook.run({ ...eventOf(request), failedOperation, errors }) });
  } catch (cause) {
    const error = (cause instanceof Error && cause.message) || `The hook ${hook.name} failed.`;
    return encode(hook.kind === "step" ? ResourceHookResponse : ErrorHookResponse, { error });
  }
}

function eventOf(request: ResourceHookRequest | ErrorHookRequest): HookEvent {
  const { urn, id, name, type, newInputs, oldInputs, oldOutputs } = request;
  const newOutputs = "newOutputs" in request ? request.newOutputs : undefined;
  return {
    urn,
    id,
    name,
    type,
    newInputs: newInputs && decodeProperties(newInputs),
    oldInputs: oldInputs && decodeProperties(oldInputs),
    newOutputs: newOutputs && decodeProperties(newOutputs),
    oldOutputs: oldOutputs && decodeProperties(oldOutputs),
  };
}
