// What gRPC adds to HTTP/2: a prefix on each message, and a status in the trailers.

import type { IncomingHttpHeaders, OutgoingHttpHeaders, SessionOptions } from "node:http2";
import { unescape as percentDecode } from "node:querystring";
import {
  bytes,
  type Codec,
  decode,
  encode,
  field,
  integer,
  message as messageCodec,
  type Received,
  type Sent,
  string,
} from "./codec.ts";
import type { ErrorDetail } from "./service.ts";
import { RpcError, Status } from "./service.ts";
import { Writer } from "./writer.ts";

const MIB = 1024 * 1024;
/** The engine's own limit. */
export const MAX_MESSAGE_BYTES = 400 * MIB;
/** A flag for compression, which is never offered, and a 32-bit length. */
const PREFIX_BYTES = 5;
const MAX_STATUS_CHARACTERS = 5000;

export const WINDOW_BYTES = 64 * MIB;

/** Node's defaults guard public servers, and would refuse large messages and long error texts. */
export const SESSION_OPTIONS: SessionOptions = {
  maxSessionMemory: 1024 * 1024,
  maxSendHeaderBlockLength: 16 * MIB,
  settings: { initialWindowSize: WINDOW_BYTES, maxFrameSize: MIB },
};

export function frame<C extends Codec>(codec: C, value: Sent<C>): Buffer {
  const writer = new Writer();
  codec.write(writer, value);
  const { length } = writer;
  if (length > MAX_MESSAGE_BYTES) throw tooLarge(length);
  writer.bytes(Buffer.alloc(PREFIX_BYTES));
  const framed = writer.finish();
  framed.writeUInt32BE(length, 1);
  return framed;
}

const LARGE_BYTES = 2 ** 20;

/** Collects the chunks of a stream that carries one message. */
export class Incoming {
  readonly #chunks: Buffer[] = [];
  /** A large message goes straight into its place, so that it is never held twice. */
  #whole: Buffer | undefined;
  #length = 0;

  add(chunk: Buffer): void {
    const announced = this.#length === 0 && chunk.length >= PREFIX_BYTES ? chunk.readUInt32BE(1) : 0;
    if (announced > LARGE_BYTES && announced <= MAX_MESSAGE_BYTES)
      this.#whole = Buffer.allocUnsafe(PREFIX_BYTES + announced);
    if (this.#whole) chunk.copy(this.#whole, Math.min(this.#length, this.#whole.length));
    else if (this.#length + chunk.length <= PREFIX_BYTES + MAX_MESSAGE_BYTES) this.#chunks.push(chunk);
    this.#length += chunk.length;
  }

  take<C extends Codec>(codec: C): Received<C> {
    if (this.#length > PREFIX_BYTES + MAX_MESSAGE_BYTES) throw tooLarge(this.#length);
    const chunks = this.#chunks.splice(0);
    const framed = this.#whole ?? (chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks));
    this.#whole = undefined;
    if (framed.length < PREFIX_BYTES || framed[0] !== 0 || framed.readUInt32BE(1) !== this.#length - PREFIX_BYTES) {
      throw new RpcError(Status.INTERNAL, "Expected exactly one uncompressed gRPC message.");
    }
    return decode(codec, framed.subarray(PREFIX_BYTES));
  }
}

const DetailedStatus = messageCodec({
  code: field(1, integer),
  message: field(2, string),
  detail: field(3, messageCodec({ typeUrl: field(1, string), value: field(2, bytes) })),
});

export function statusTrailers(code: number, message: string, detail?: ErrorDetail): OutgoingHttpHeaders {
  // HTTP/2 libraries refuse a header of more than 64 KiB.
  const text = message.length > MAX_STATUS_CHARACTERS ? `${message.slice(0, MAX_STATUS_CHARACTERS)}…` : message;
  const encoded = text.toWellFormed().replace(/[^ -$&-~]+|^ | $/g, encodeURIComponent);
  const trailers = { "grpc-status": code, "grpc-message": encoded };
  if (!detail) return trailers;
  return {
    ...trailers,
    "grpc-status-details-bin": encode(DetailedStatus, { code, message: text, detail }).toString("base64"),
  };
}

/** The gRPC status that the headers carry, if any. `longTexts` holds what a token among them stands for. */
export function statusOf(
  headers: IncomingHttpHeaders,
  longTexts?: ReadonlyMap<string, string>,
): "ok" | RpcError | undefined {
  const code = headers["grpc-status"];
  if (code === undefined) return undefined;
  if (code === "0") return "ok";
  const message = String(headers["grpc-message"] ?? "");
  return new RpcError(Number(code), percentDecode(longTexts?.get(message) ?? message));
}

function tooLarge(length: number): RpcError {
  const message = `A message of ${Math.ceil(length / MIB)} MiB is over Pulumi's limit of ${MAX_MESSAGE_BYTES / MIB} MiB.`;
  return new RpcError(Status.RESOURCE_EXHAUSTED, message);
}
