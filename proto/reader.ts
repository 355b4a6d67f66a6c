import { DELIMITED, FIXED32, FIXED64, VARINT } from "./writer.ts";

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads protobuf. What it returns of bytes is a view, not a copy. */
export class Reader {
  private readonly buffer: Buffer;
  private position = 0;

  constructor(bytes: Uint8Array) {
    this.buffer = asBuffer(bytes);
  }

  isBefore(end: number): boolean {
    return this.position < end;
  }

  /** Reads a length, and gives the position where that many bytes end. */
  delimited(): number {
    return this.endOf(this.varint());
  }

  /** Reads a varint, exactly for every safe integer. */
  varint(): number {
    const start = this.position;
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.buffer[this.position++];
      if (byte === undefined) throw truncated();
      value += (byte & 127) * scale;
      if (byte < 128) return this.position - start < 10 ? value : this.signedVarint(start);
    }
  }

  double(): number {
    const start = this.position;
    this.position = this.endOf(8);
    return this.buffer.readDoubleLE(start);
  }

  bytesUntil(end: number): Buffer {
    const start = this.position;
    this.position = end;
    return this.buffer.subarray(start, end);
  }

  utf8Until(end: number): string {
    const start = this.position;
    this.position = end;
    return this.buffer.toString("utf8", start, end);
  }

  string(): string {
    return this.utf8Until(this.delimited());
  }

  /** Passes over the field whose tag has just been read. */
  skip(tag: number): void {
    const wireType = tag & 7;
    if (wireType === VARINT) this.varint();
    else if (wireType === DELIMITED) this.position = this.delimited();
    else if (wireType === FIXED64) this.position = this.endOf(8);
    else if (wireType === FIXED32) this.position = this.endOf(4);
    else throw new Error(`A protobuf message has the unknown wire type ${wireType}.`);
  }

  private endOf(length: number): number {
    if (length < 0 || this.position + length > this.buffer.length) throw truncated();
    return this.position + length;
  }

  private signedVarint(start: number): number {
    const bytes = this.buffer.subarray(start, this.position);
    return Number(
      BigInt.asIntN(
        64,
        bytes.reduceRight((bits, byte) => (bits << 7n) | BigInt(byte & 127), 0n),
      ),
    );
  }
}

function truncated(): Error {
  return new Error("A protobuf message ends too early.");
}
