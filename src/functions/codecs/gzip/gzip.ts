// The format is that of RFC 1951 and RFC 1952. zlib writes it with other choices than Go, and so other bytes.

import { gzipSync } from "node:zlib";
import { type Code, codeWithLengths, encodedSize, optimalCode } from "./huffman.ts";
import { type Block, blocksOf, type Token } from "./matches.ts";

const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const NO_BYTES = Buffer.alloc(0);
const END_OF_BLOCK = 256;
const LONGEST_STORED_BLOCK = 65535;
const LENGTH_CODE_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/**
 * Compresses to the very bytes that Terraform does. It flushes before it closes, so two empty blocks end the stream.
 */
export function gzip(input: Buffer): Buffer {
  const output = new BitWriter(input.length);
  for (const block of blocksOf(input)) writeBlock(output, block);
  writeStored(output, NO_BYTES, false);
  writeStored(output, NO_BYTES, true);
  const checksumAndLength = gzipSync(input, { level: 0 }).subarray(-8);
  return Buffer.concat([HEADER, output.bytes(), checksumAndLength]);
}

class BitWriter {
  private readonly buffer: Buffer;
  private length = 0;
  private pending = 0;
  private pendingCount = 0;

  /** No block is longer than its fixed coding, which takes at most nine bits for a byte. */
  constructor(inputLength: number) {
    this.buffer = Buffer.alloc(Math.ceil(inputLength * 1.2) + 64);
  }

  write(bits: number, count: number): void {
    this.pending |= bits << this.pendingCount;
    for (this.pendingCount += count; this.pendingCount >= 8; this.pendingCount -= 8) {
      this.buffer[this.length++] = this.pending & 0xff;
      this.pending >>>= 8;
    }
  }

  writeSymbol({ words, lengths }: Code, { symbol, extra, extraBits }: CodedNumber): void {
    this.write(words[symbol] as number, lengths[symbol] as number);
    this.write(extra, extraBits);
  }

  finishByte(): void {
    this.write(0, (8 - this.pendingCount) % 8);
  }

  bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

/** A symbol that stands for a range of numbers, and the bits that choose one of them. */
interface CodedNumber {
  readonly symbol: number;
  readonly extra: number;
  readonly extraBits: number;
}

function plain(symbol: number): CodedNumber {
  return { symbol, extra: 0, extraBits: 0 };
}

/** The ranges double in size after every `2 ** groupBits` symbols, but for the first two groups. */
function ranged(number: number, groupBits: number, firstSymbol: number): CodedNumber {
  const extraBits = Math.max(0, 31 - Math.clz32(number) - groupBits);
  const symbol = firstSymbol + (extraBits << groupBits) + (number >> extraBits);
  return { symbol, extra: number & ((1 << extraBits) - 1), extraBits };
}

function literalOrLength(token: Token): CodedNumber {
  if (typeof token === "number") return plain(token);
  return token.length === 258 ? plain(285) : ranged(token.length - 3, 2, 257);
}

/** Each block is written in the shortest of the three forms. */
function writeBlock(output: BitWriter, { tokens, input }: Block): void {
  const literals = [...tokens, END_OF_BLOCK].map(literalOrLength);
  const distances = tokens.flatMap((token) => (typeof token === "number" ? [] : [ranged(token.distance - 1, 1, 0)]));
  const literalCounts = tally(literals);
  const distanceCounts = distances.length === 0 ? [1] : tally(distances);
  const sizeWith = ({ literal, distance }: Codes): number =>
    encodedSize(literal, literalCounts) + encodedSize(distance, distanceCounts);

  const fixed = fixedCodes();
  const own = { literal: optimalCode(literalCounts, 15), distance: optimalCode(distanceCounts, 15) };
  const header = describeCodes(own);
  const ownSize = header.size + sizeWith(own);
  const codedSize = 3 + Math.min(ownSize, sizeWith(fixed)) + extraSize(literals) + extraSize(distances);
  if (input !== undefined && input.length <= LONGEST_STORED_BLOCK && (input.length + 5) * 8 < codedSize) {
    writeStored(output, input, false);
    return;
  }

  const codes = ownSize < sizeWith(fixed) ? own : fixed;
  output.write(codes === own ? 0b100 : 0b010, 3);
  if (codes === own) header.write(output);
  let nextDistance = 0;
  for (const literal of literals) {
    output.writeSymbol(codes.literal, literal);
    if (literal.symbol > END_OF_BLOCK) output.writeSymbol(codes.distance, distances[nextDistance++] as CodedNumber);
  }
}

function writeStored(output: BitWriter, input: Buffer, isLast: boolean): void {
  output.write(Number(isLast), 3);
  output.finishByte();
  output.write(input.length, 16);
  output.write(input.length ^ 0xffff, 16);
  for (const byte of input) output.write(byte, 8);
}

/** How often each symbol is used, up to the highest that is. */
function tally(numbers: readonly CodedNumber[]): number[] {
  const counts: number[] = [];
  for (const { symbol } of numbers) {
    while (counts.length <= symbol) counts.push(0);
    counts[symbol] = (counts[symbol] as number) + 1;
  }
  return counts;
}

function extraSize(numbers: readonly CodedNumber[]): number {
  return numbers.reduce((size, { extraBits }) => size + extraBits, 0);
}

interface Codes {
  readonly literal: Code;
  readonly distance: Code;
}

function fixedCodes(): Codes {
  const literalLengths = new Array<number>(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
  return { literal: codeWithLengths(literalLengths), distance: codeWithLengths(new Array<number>(30).fill(5)) };
}

/** The header of a block that brings its own codes. */
function describeCodes({ literal, distance }: Codes): { size: number; write(output: BitWriter): void } {
  const runs = runLengthCoded([...literal.lengths, ...distance.lengths]);
  const counts = tally(runs);
  const code = optimalCode(counts, 7);
  const lengths = LENGTH_CODE_ORDER.map((symbol) => code.lengths[symbol] ?? 0);
  while (lengths.length > 4 && lengths.at(-1) === 0) lengths.pop();
  return {
    size: 5 + 5 + 4 + 3 * lengths.length + encodedSize(code, counts) + extraSize(runs),
    write(output) {
      output.write(literal.lengths.length - 257, 5);
      output.write(distance.lengths.length - 1, 5);
      output.write(lengths.length - 4, 4);
      for (const length of lengths) output.write(length, 3);
      for (const run of runs) output.writeSymbol(code, run);
    },
  };
}

const REPEAT_LAST = { symbol: 16, shortest: 3, longest: 6, extraBits: 2 };
const FEW_ZEROS = { symbol: 17, shortest: 3, longest: 10, extraBits: 3 };
const MANY_ZEROS = { symbol: 18, shortest: 11, longest: 138, extraBits: 7 };

function runLengthCoded(lengths: readonly number[]): CodedNumber[] {
  const coded: CodedNumber[] = [];
  for (let at = 0; at < lengths.length; ) {
    const length = lengths[at] as number;
    let run = 1;
    while (lengths[at + run] === length) run++;
    const zeros = run >= MANY_ZEROS.shortest ? MANY_ZEROS : FEW_ZEROS;
    const { symbol, shortest, longest, extraBits } = length === 0 ? zeros : REPEAT_LAST;
    const canRepeat = run >= shortest && (length === 0 || lengths[at - 1] === length);
    const taken = canRepeat ? Math.min(run, longest) : 1;
    coded.push(canRepeat ? { symbol, extra: taken - shortest, extraBits } : plain(length));
    at += taken;
  }
  return coded;
}
