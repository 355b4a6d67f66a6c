// As much of HPACK (RFC 7541) as it takes to exchange the strings of a header block.

/** The Huffman code is canonical, so its symbols by bit length define it. gRPC's headers are printable ASCII. */
const SYMBOLS_BY_LENGTH: Readonly<Record<number, string>> = {
  5: "012aceiost",
  6: " %-./3456789=A_bdfghlmnpru",
  7: ":BCDEFGHIJKLMNOPQRSTUVWYjkqvwxyz",
  8: "&*,;XZ",
  10: '!"()?',
  11: "'+|",
  12: "#>",
  13: "\0$@[]~",
  14: "^}",
  15: "<`{",
  19: "\\",
};
const LONGEST_CODE = 19;
const HUFFMAN = 0x80;

/** The block with each string of more than `limit` bytes exchanged. Throws if the block is malformed. */
export function replaceLongStrings(block: Buffer, limit: number, replace: (text: string) => string): Buffer {
  const parts: Buffer[] = [];
  let [offset, copied] = [0, 0];
  const readInteger = (prefixBits: number): number => {
    const full = 2 ** prefixBits - 1;
    let value = block.readUInt8(offset++) & full;
    for (let scale = 1, more = value === full; more; scale *= 128) {
      const byte = block.readUInt8(offset++);
      value += (byte & 0x7f) * scale;
      more = byte >= 0x80;
    }
    return value;
  };
  const readString = (): void => {
    const start = offset;
    const length = readInteger(7);
    offset += length;
    if (length <= limit) return;
    const bytes = block.subarray(offset - length, offset);
    const text = block.readUInt8(start) & HUFFMAN ? huffmanDecode(bytes) : bytes.toString("latin1");
    parts.push(block.subarray(copied, start), plainString(replace(text)));
    copied = offset;
  };

  while (offset < block.length) {
    const kind = block.readUInt8(offset);
    const isIndexed = kind >= 0x80;
    const isTableSize = kind >> 5 === 1;
    if (isIndexed || isTableSize) {
      readInteger(isIndexed ? 7 : 5);
    } else {
      const nameIndex = readInteger(kind >= 0x40 ? 6 : 4);
      if (nameIndex === 0) readString();
      readString();
    }
  }
  return Buffer.concat([...parts, block.subarray(copied)]);
}

/** For a text of 127 characters or more. */
function plainString(text: string): Buffer {
  const length = [0x7f];
  let rest = text.length - 0x7f;
  for (; rest >= 0x80; rest >>= 7) length.push((rest & 0x7f) | 0x80);
  return Buffer.concat([Buffer.from([...length, rest]), Buffer.from(text, "latin1")]);
}

function huffmanDecode(bytes: Buffer): string {
  const text = Buffer.allocUnsafe(bytes.length * 2);
  let written = 0;
  // `rank` counts from the first code that has this many bits.
  let [bits, rank] = [0, 0];
  for (const byte of bytes) {
    for (let shift = 7; shift >= 0; shift--) {
      rank = rank * 2 + ((byte >> shift) & 1);
      const symbols = SYMBOLS_BY_LENGTH[++bits] ?? "";
      if (rank < symbols.length) {
        text[written++] = symbols.charCodeAt(rank);
        bits = rank = 0;
      } else if (bits < LONGEST_CODE) {
        rank -= symbols.length;
      } else {
        throw new Error("A header is not printable ASCII.");
      }
    }
  }
  return text.toString("latin1", 0, written);
}
