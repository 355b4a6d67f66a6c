// What an SSH server sends before the connection is encrypted (RFC 4253, sections 4.2, 6 and 7).

export const Message = {
  disconnect: 1,
  keyExchangeInit: 20,
  newKeys: 21,
  keyExchangeReply: 31,
  groupExchangeReply: 33,
};

const LONGEST_PART = 256 * 1024;

/** A line of text, or a packet with its payload. */
export interface Part {
  readonly bytes: Buffer;
  readonly payload?: Buffer;
}

/** Splits a server's bytes into parts. Throws for bytes that are no SSH. */
export class GreetingReader {
  /** What has arrived and is no whole part yet. */
  rest: Buffer = Buffer.alloc(0);
  #hasVersion = false;

  *read(chunk: Buffer): Generator<Part> {
    this.rest = Buffer.concat([this.rest, chunk]);
    for (let length = this.#nextLength(); length <= this.rest.length; length = this.#nextLength()) {
      const bytes = this.rest.subarray(0, length);
      this.rest = this.rest.subarray(length);
      const payload = this.#hasVersion ? bytes.subarray(5, length - bytes.readUInt8(4)) : undefined;
      this.#hasVersion ||= bytes.toString("latin1", 0, 4) === "SSH-";
      yield { bytes, payload };
    }
    if (this.rest.length > LONGEST_PART) throw new RangeError("The server's greeting is too long.");
  }

  #nextLength(): number {
    if (!this.#hasVersion) return this.rest.indexOf("\n") + 1 || Number.POSITIVE_INFINITY;
    return this.rest.length < 4 ? Number.POSITIVE_INFINITY : 4 + this.rest.readUInt32BE(0);
  }
}

/** The bytes of the length-prefixed field at `offset`. */
export function fieldAt(payload: Buffer, offset: number): Buffer {
  return payload.subarray(offset + 4, offset + 4 + payload.readUInt32BE(offset));
}

/** The algorithms that a `keyExchangeInit` offers for the host key: its second list, after a cookie of 16 bytes. */
export function hostKeyAlgorithms(payload: Buffer): string[] {
  const first = fieldAt(payload, 17);
  return fieldAt(payload, 21 + first.length)
    .toString()
    .split(",");
}

/** The packet that ends a connection because its host key cannot be verified. */
export function refusal(reason: string): Buffer {
  const text = Buffer.from(reason);
  const payloadLength = 13 + text.length;
  const padding = 16 - ((5 + payloadLength) % 8);
  const packet = Buffer.alloc(5 + payloadLength + padding);
  packet.writeUInt32BE(packet.length - 4);
  packet.set([padding, Message.disconnect, 0, 0, 0, 9], 4);
  packet.writeUInt32BE(text.length, 10);
  packet.set(text, 14);
  return packet;
}
