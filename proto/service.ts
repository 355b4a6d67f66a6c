import type { Codec } from "./codec.ts";

export interface Method<Request extends Codec = Codec, Response extends Codec = Codec, Streams = boolean> {
  /** `/pulumirpc.Engine/Log` */
  readonly path: string;
  readonly request: Request;
  readonly response: Response;
  /** Answers with any number of responses. */
  readonly streams: Streams;
}

export type Service = Readonly<Record<string, Method>>;

export function unary<Q extends Codec, R extends Codec>(path: string, request: Q, response: R): Method<Q, R, false> {
  return { path, request, response, streams: false };
}

export function streaming<Q extends Codec, R extends Codec>(path: string, request: Q, response: R): Method<Q, R, true> {
  return { path, request, response, streams: true };
}

/** The gRPC status codes that matter here. */
export const Status = {
  OK: 0,
  CANCELLED: 1,
  UNKNOWN: 2,
  INVALID_ARGUMENT: 3,
  NOT_FOUND: 5,
  RESOURCE_EXHAUSTED: 8,
  UNIMPLEMENTED: 12,
  INTERNAL: 13,
  UNAVAILABLE: 14,
} as const;

/** A `google.protobuf.Any`. */
export interface ErrorDetail {
  readonly typeUrl: string;
  readonly value: Uint8Array;
}

/** A call that ended with a status other than OK. A handler may throw one to choose its status. */
export class RpcError extends Error {
  readonly code: number;
  /** An encoded message that the caller is sent with the status. */
  readonly detail: ErrorDetail | undefined;

  constructor(code: number, message: string, detail?: ErrorDetail) {
    super(message);
    this.code = code;
    this.detail = detail;
  }
}
