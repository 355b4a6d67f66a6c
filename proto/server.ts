import { createServer, type Http2Session, type OutgoingHttpHeaders, type ServerHttp2Stream } from "node:http2";
import type { AddressInfo } from "node:net";
import type { Received, Sent } from "./codec.ts";
import { frame, Incoming, SESSION_OPTIONS, statusTrailers, WINDOW_BYTES } from "./framing.ts";
import { type Method, RpcError, type Service, Status } from "./service.ts";

export interface Call {
  /** Fires when the caller cancels or goes away before the answer. */
  readonly signal: AbortSignal;
}

export interface StreamingCall<Response> extends Call {
  send(response: Response): void;
}

/** An exception becomes the call's status, and its message the text that the caller sees. */
export type Handler<M extends Method> = M["streams"] extends true
  ? (request: Received<M["request"]>, call: StreamingCall<Sent<M["response"]>>) => Promise<void>
  : (request: Received<M["request"]>, call: Call) => Sent<M["response"]> | Promise<Sent<M["response"]>>;

/** A method that is left out answers UNIMPLEMENTED. */
export type Handlers<S extends Service> = { readonly [Name in keyof S]?: Handler<S[Name]> };

export interface Server {
  readonly port: number;
  /** `127.0.0.1:<port>` */
  readonly address: string;
  /** Cancels the calls that are under way. */
  close(): Promise<void>;
}

export interface ServerOptions {
  /** Gives the text for an exception other than an `RpcError`; by default its message. */
  readonly describeError?: (cause: unknown) => string | Promise<string>;
}

interface Route extends ServerOptions {
  readonly method: Method;
  readonly handler: (request: unknown, call: StreamingCall<unknown>) => unknown;
}

const RESPONSE_HEADERS = { ":status": 200, "content-type": "application/grpc" };

/** Serves plaintext gRPC on a free port of the loopback interface. */
export async function serve<S extends Service>(
  service: S,
  handlers: Handlers<S>,
  options: ServerOptions = {},
): Promise<Server> {
  const routes = new Map<string, Route>();
  for (const [name, method] of Object.entries(service)) {
    const handler = handlers[name] as Route["handler"] | undefined;
    if (handler) routes.set(method.path, { ...options, method, handler });
  }

  const sessions = new Set<Http2Session>();
  const server = createServer(SESSION_OPTIONS);
  server.on("session", (session) => {
    sessions.add(session);
    session.on("close", () => sessions.delete(session));
    session.setLocalWindowSize(WINDOW_BYTES);
  });
  server.on("stream", (stream: ServerHttp2Stream, headers) => {
    const path = headers[":path"] ?? "";
    const route = routes.get(path) ?? new RpcError(Status.UNIMPLEMENTED, `${path} is not implemented.`);
    accept(stream, route);
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(0, "127.0.0.1", resolve));

  const { port } = server.address() as AddressInfo;
  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve());
      for (const session of sessions) session.destroy();
    });
  return { port, address: `127.0.0.1:${port}`, close };
}

function accept(stream: ServerHttp2Stream, route: Route | RpcError): void {
  const incoming = new Incoming();
  // A stream that fails also closes, which is all that a handler needs to know.
  stream.on("error", () => {});
  stream.on("data", (chunk: Buffer) => incoming.add(chunk));
  stream.on("end", () => {
    if (stream.closed || stream.destroyed) return;
    if (route instanceof RpcError) finish(stream, statusTrailers(route.code, route.message));
    else void answer(stream, route, incoming).then((trailers) => finish(stream, trailers));
  });
}

async function answer(stream: ServerHttp2Stream, route: Route, incoming: Incoming): Promise<OutgoingHttpHeaders> {
  const { method, handler, describeError = messageOf } = route;
  const call = new ServerCall(stream, method);
  try {
    const response = await handler(incoming.take(method.request), call);
    if (!method.streams) call.send(response);
    return { "grpc-status": Status.OK };
  } catch (cause) {
    if (cause instanceof RpcError) return statusTrailers(cause.code, cause.message, cause.detail);
    return statusTrailers(Status.UNKNOWN, await describeError(cause));
  } finally {
    call.end();
  }
}

function finish(stream: ServerHttp2Stream, trailers: OutgoingHttpHeaders): void {
  if (stream.closed || stream.destroyed) return;
  begin(stream);
  stream.once("wantTrailers", () => stream.sendTrailers(trailers));
  stream.end();
}

/** As late as can be, so that the caller is woken once. */
function begin(stream: ServerHttp2Stream): void {
  if (!stream.headersSent) stream.respond(RESPONSE_HEADERS, { waitForTrailers: true });
}

class ServerCall implements StreamingCall<unknown> {
  readonly #stream: ServerHttp2Stream;
  readonly #method: Method;
  #cancellation: AbortController | undefined;

  constructor(stream: ServerHttp2Stream, method: Method) {
    this.#stream = stream;
    this.#method = method;
  }

  /** Few handlers ask for it, and making one takes as long as a small call. */
  get signal(): AbortSignal {
    if (!this.#cancellation) {
      this.#cancellation = new AbortController();
      if (this.#stream.destroyed) this.#cancel();
      else this.#stream.on("close", this.#cancel);
    }
    return this.#cancellation.signal;
  }

  readonly send = (response: unknown): void => {
    const stream = this.#stream;
    if (stream.closed || !stream.writable) return;
    const message = frame(this.#method.response, response);
    begin(stream);
    stream.write(message);
  };

  end(): void {
    this.#stream.off("close", this.#cancel);
  }

  readonly #cancel = (): void => this.#cancellation?.abort();
}

function messageOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
