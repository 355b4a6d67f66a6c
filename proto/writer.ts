export const VARINT = 0;
export const FIXED64 = 1;
export const DELIMITED = 2;
export const FIXED32 = 5;
export type WireType = typeof VARINT | typeof FIXED64 | typeof DELIMITED;

/** Below this length, a loop is faster than a call into Node. */
const SHORT_STRING = 24;

/**
 * Writes protobuf from the last byte to the first. A length then follows what it measures, so nesting costs neither a
 * second pass nor a copy. Write a field's content, then its length, then its tag.
 */
export class Writer {
  private buffer = Buffer.allocUnsafe(512);
  private start = this.buffer.length;

  /** How many bytes have been written. */
  get length(): number {
    return this.buffer.length - this.start;
  }

  finish(): Buffer {
    return this.buffer.subarray(this.start);
  }

  tag(field: number, wireType: WireType): void {
    this.varint(field * 8 + wireType);
  }

  /** Makes a field of all that was written since `length` was `mark`. */
  delimit(field: number, mark: number): void {
    this.varint(this.length - mark);
    this.tag(field, DELIMITED);
  }

  varint(value: number): void {
    if (value < 0) {
      this.negativeVarint(value);
      return;
    }
    let size = 1;
    for (let rest = value; rest >= 128; rest = Math.floor(rest / 128)) size++;
    let at = this.reserve(size);
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.buffer[at++] = (rest % 128) | 128;
    this.buffer[at] = rest;
  }

  double(value: number): void {
    const at = this.reserve(8);
    this.buffer.writeDoubleLE(value, at);
  }

  bytes(value: Uint8Array): void {
    const at = this.reserve(value.length);
    this.buffer.set(value, at);
  }

  utf8(text: string): void {
    if (text.length < SHORT_STRING && this.ascii(text)) return;
    const at = this.reserve(Buffer.byteLength(text));
    this.buffer.write(text, at);
  }

  /** A whole string field. */
  string(field: number, text: string): void {
    const mark = this.length;
    this.utf8(text);
    this.delimit(field, mark);
  }

  private ascii(text: string): boolean {
    const at = this.reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 128) {
        this.start += text.length;
        return false;
      }
      this.buffer[at + index] = code;
    }
    return true;
  }

  private negativeVarint(value: number): void {
    const at = this.reserve(10);
    const bits = BigInt.asUintN(64, BigInt(value));
    for (let index = 0; index < 10; index++) {
      this.buffer[at + index] = Number((bits >> BigInt(7 * index)) & 127n) | (index < 9 ? 128 : 0);
    }
  }

  /** May replace `buffer`. */
  private reserve(size: number): number {
    if (size > this.start) {
      const { length } = this;
      const grown = Buffer.allocUnsafe(Math.max(2 * this.buffer.length, length + size + 512));
      this.buffer.copy(grown, grown.length - length, this.start);
      this.buffer = grown;
      this.start = grown.length - length;
    }
    this.start -= size;
    return this.start;
  }
}
