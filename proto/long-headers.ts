// A gRPC error's text travels in a header. On one of more than 64 KiB, Node's HTTP/2 session stops without any event,
// and every call on it waits for ever. So long headers are taken out before the session sees them.

import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { replaceLongStrings } from "./hpack.ts";

const FRAME_HEADER_BYTES = 9;
const HEADERS = 1;
const [END_STREAM, END_HEADERS, PADDED, PRIORITY] = [0x1, 0x4, 0x8, 0x20];
/** More than HPACK's table holds, so that a token has the same effect on the table as the text that it stands for. */
const TOKEN_LENGTH = 4097;
const LONG_BYTES = 8192;

/** A socket on which each long header that arrives is exchanged for a token. */
export class LongHeaderFilter extends Duplex {
  readonly #socket: Socket;
  /** By stream, and then by token. */
  readonly #texts = new Map<number, Map<string, string>>();
  /** The start of a frame that has to be seen whole. */
  #unread: Buffer = Buffer.alloc(0);
  /** How much is still to come of a frame that is being passed on. */
  #passing = 0;
  /** A long HEADERS frame, and its CONTINUATION frames so far. */
  #frames: Buffer[] = [];

  constructor(socket: Socket) {
    super({ allowHalfOpen: false });
    this.#socket = socket.setNoDelay();
    socket.on("error", (cause) => this.destroy(cause)).on("end", () => this.push(null));
    socket.on("data", (chunk: Buffer) => {
      try {
        this.#receive(chunk);
      } catch (cause) {
        this.destroy(cause as Error);
      }
    });
  }

  /** Gives the texts that were taken out of a stream's headers, by their tokens, and forgets them. */
  takeTexts(streamId: number): ReadonlyMap<string, string> | undefined {
    const texts = this.#texts.get(streamId);
    this.#texts.delete(streamId);
    return texts;
  }

  override _read(): void {}

  override _writev(writes: { chunk: Buffer }[], done: () => void): void {
    this.#socket.cork();
    for (const { chunk } of writes) this.#socket.write(chunk);
    this.#socket.uncork();
    done();
  }

  override _final(done: () => void): void {
    this.#socket.end();
    done();
  }

  override _destroy(cause: Error | null, done: (cause: Error | null) => void): void {
    this.#socket.destroy();
    done(cause);
  }

  #receive(chunk: Buffer): void {
    const bytes = this.#unread.length > 0 ? Buffer.concat([this.#unread, chunk]) : chunk;
    let [passed, next] = [0, this.#passing];
    while (next + FRAME_HEADER_BYTES <= bytes.length) {
      const length = bytes.readUIntBE(next, 3);
      const end = next + FRAME_HEADER_BYTES + length;
      const isLong = bytes[next + 3] === HEADERS && (length > LONG_BYTES || !(bytes.readUInt8(next + 4) & END_HEADERS));
      if (isLong || this.#frames.length > 0) {
        if (end > bytes.length) break;
        if (next > passed) this.push(bytes.subarray(passed, next));
        this.#collect(bytes.subarray(next, end));
        passed = end;
      }
      next = end;
    }
    this.#passing = Math.max(0, next - bytes.length);
    this.#unread = bytes.subarray(next);
    if (next > passed) this.push(bytes.subarray(passed, next));
  }

  #collect(frame: Buffer): void {
    this.#frames.push(frame);
    if (!(frame.readUInt8(4) & END_HEADERS)) return;
    const frames = this.#frames.splice(0);
    const header = Buffer.from((frames[0] ?? frame).subarray(0, FRAME_HEADER_BYTES));
    const texts = new Map<string, string>();
    const block = replaceLongStrings(Buffer.concat(frames.map(blockFragment)), LONG_BYTES, (text) => {
      // No text that gRPC has encoded holds two percent signs in a row.
      const token = String(texts.size).padEnd(TOKEN_LENGTH, "%");
      texts.set(token, text);
      return token;
    });
    this.#texts.set(header.readUInt32BE(5), texts);
    header.writeUIntBE(block.length, 0, 3);
    header.writeUInt8((header.readUInt8(4) & END_STREAM) | END_HEADERS, 4);
    this.push(Buffer.concat([header, block]));
  }
}

function blockFragment(frame: Buffer): Buffer {
  const flags = frame.readUInt8(4);
  const padding = flags & PADDED ? frame.readUInt8(FRAME_HEADER_BYTES) : 0;
  return frame.subarray(
    FRAME_HEADER_BYTES + (flags & PADDED ? 1 : 0) + (flags & PRIORITY ? 5 : 0),
    frame.length - padding,
  );
}
