// A provider may return a string that is not UTF-8. Here each of its bytes past ASCII is a lone surrogate, U+DC80 to
// U+DCFF. No real text holds one and normalisation leaves them alone, so the bytes reach the next resource unchanged.

const ESCAPE = 0xdc00;
const ESCAPED_BYTES = /([\udc80-\udcff]+)/u;

export function isByteString(text: string): boolean {
  return !text.isWellFormed() && ESCAPED_BYTES.test(text);
}

export function byteStringOf(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE + byte.charCodeAt(0)));
}

export function bytesOf(text: string): Buffer {
  // Latin-1 keeps the low byte of each code unit.
  return Buffer.concat(
    text.split(ESCAPED_BYTES).map((part, index) => Buffer.from(part, index % 2 ? "latin1" : "utf8")),
  );
}
