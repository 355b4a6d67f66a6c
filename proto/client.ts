import {
  type ClientHttp2Session,
  type ClientHttp2Stream,
  connect,
  constants,
  type IncomingHttpHeaders,
} from "node:http2";
import { connect as connectSocket } from "node:net";
import type { Codec, Received, Sent } from "./codec.ts";
import { Empty } from "./codec.ts";
import { frame, Incoming, SESSION_OPTIONS, statusOf, WINDOW_BYTES } from "./framing.ts";
import { LongHeaderFilter } from "./long-headers.ts";
import { type Method, RpcError, Status } from "./service.ts";

interface Connection {
  readonly session: ClientHttp2Session;
  readonly filter?: LongHeaderFilter;
}

export interface ChannelOptions {
  /**
   * Calls are faster, but one whose error text is over 60 KB fails without that text. The server must keep to the limit
   * that it is told, as Go's does.
   */
  readonly shortErrors?: boolean;
}

const SHORT_HEADER_BYTES = 60_000;

/** A plaintext gRPC connection, made when the first call needs it. No call is ever retried. */
export class Channel {
  readonly #address: string;
  readonly #options: ChannelOptions;
  #connection: Connection | undefined;
  #closed = false;

  /** `address` is `host:port` or `unix:<path>`. */
  constructor(address: string, options: ChannelOptions = {}) {
    this.#options = options;
    this.#address = address;
  }

  /** Rejects with an `RpcError`. */
  call<Q extends Codec, R extends Codec>(method: Method<Q, R, false>, request: Sent<Q>): Promise<Received<R>> {
    return new Promise((resolve, reject) => {
      const body = frame(method.request, request);
      const { session, filter } = this.#connected();
      const stream = startCall(session, method.path);
      const incoming = new Incoming();
      let status: "ok" | RpcError | undefined;
      const readStatus = (headers: IncomingHttpHeaders): void => {
        status ??= statusOf(headers, filter?.takeTexts(stream.id ?? 0));
      };
      stream.on("response", readStatus).on("trailers", readStatus);
      stream.on("data", (chunk: Buffer) => incoming.add(chunk));
      stream.on("error", (cause: Error) => {
        status ??= this.#lost(cause.cause instanceof Error ? cause.cause : cause);
      });
      stream.on("close", () => {
        try {
          if (status === "ok") resolve(incoming.take(method.response));
          else reject(status ?? this.#lost());
        } catch (cause) {
          reject(cause);
        }
      });
      stream.end(body);
    });
  }

  /** Calls a streaming method with an empty request, and drops all that it ever answers. */
  discard(path: string): void {
    const stream = startCall(this.#connected().session, path).on("error", () => {});
    stream.resume().end(frame(Empty, {}));
  }

  /** Calls that are under way, and any made later, reject with CANCELLED. */
  close(): void {
    this.#closed = true;
    this.#connection?.session.destroy(undefined, constants.NGHTTP2_NO_ERROR);
  }

  #connected(): Connection {
    if (this.#closed) throw this.#lost();
    if (!this.#connection || this.#connection.session.closed || this.#connection.session.destroyed) {
      this.#connection = openConnection(this.#address, this.#options);
    }
    return this.#connection;
  }

  #lost(cause?: Error): RpcError {
    if (this.#closed) return new RpcError(Status.CANCELLED, "The call was cancelled.");
    return new RpcError(
      Status.UNAVAILABLE,
      `Lost the connection to ${this.#address}${cause ? `: ${cause.message}` : "."}`,
    );
  }
}

function openConnection(address: string, { shortErrors }: ChannelOptions): Connection {
  const isUnix = address.startsWith("unix:");
  const url = new URL(isUnix ? "http://localhost" : `http://${address}`);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const target = isUnix ? { path: address.slice("unix:".length) } : { host, port: Number(url.port) };
  const socket = connectSocket(target);
  const filter = shortErrors ? undefined : new LongHeaderFilter(socket);
  const settings = { ...SESSION_OPTIONS.settings, ...(shortErrors && { maxHeaderListSize: SHORT_HEADER_BYTES }) };
  const session = connect(url, { ...SESSION_OPTIONS, settings, createConnection: () => filter ?? socket });
  // Each call hears of an error through its own stream.
  session.on("error", () => {});
  session.on("connect", () => session.destroyed || session.setLocalWindowSize(WINDOW_BYTES));
  return { session, filter };
}

function startCall(session: ClientHttp2Session, path: string): ClientHttp2Stream {
  return session.request({ ":method": "POST", ":path": path, "content-type": "application/grpc", te: "trailers" });
}
