// Terraform reads "010" as decimal ten, and takes no zone and no short form of IPv4. IP libraries do otherwise.

export interface Address {
  readonly bits: 32 | 128;
  readonly number: bigint;
}

/** An IP network. Its number is that of its first address. */
export interface Network extends Address {
  readonly prefixLength: number;
}

export function parseAddress(text: string): Address | undefined {
  const bits = text.includes(":") ? 128 : 32;
  const number = bits === 32 ? parseVersion4(text) : parseVersion6(text);
  return number === undefined ? undefined : { bits, number };
}

export function parseNetwork(text: string): Network | undefined {
  const [, start = "", length] = /^([^/]*)\/(\d+)$/.exec(text) ?? [];
  const address = parseAddress(start);
  const prefixLength = Number(length);
  if (address === undefined || prefixLength > address.bits) return undefined;
  const hostBits = BigInt(address.bits - prefixLength);
  return { bits: address.bits, number: (address.number >> hostBits) << hostBits, prefixLength };
}

function parseVersion4(text: string): bigint | undefined {
  if (!/^\d+\.\d+\.\d+\.\d+$/.test(text)) return undefined;
  const octets = text.split(".").map(Number);
  return octets.some((octet) => octet > 255) ? undefined : BigInt(octets.reduce((all, octet) => all * 256 + octet));
}

function parseVersion6(text: string): bigint | undefined {
  const lastStart = text.lastIndexOf(":") + 1;
  const embedded = parseVersion4(text.slice(lastStart));
  const halves = (embedded === undefined ? text : `${text.slice(0, lastStart)}0:0`).split("::");
  const [head = [], tail = []] = halves.map((half) => (half === "" ? [] : half.split(":")));
  const missing = 8 - head.length - tail.length;
  if (halves.length === 1 ? missing !== 0 : halves.length > 2 || missing < 1) return undefined;
  const groups = [...head, ...new Array<string>(missing).fill("0"), ...tail];
  if (!groups.every((group) => /^0*[\da-f]{1,4}$/i.test(group))) return undefined;
  return groups.reduce((all, group) => (all << 16n) | BigInt(`0x${group}`), 0n) | (embedded ?? 0n);
}

/** An IPv4 address written inside IPv6, as `::ffff:10.0.0.1`, counts as that IPv4 address. */
export function unmapped(address: Address): Address {
  const isMapped = address.bits === 128 && address.number >> 32n === 0xffffn;
  return isMapped ? { bits: 32, number: BigInt.asUintN(32, address.number) } : address;
}

export function addressText(address: Address): string {
  const { bits, number } = unmapped(address);
  if (bits === 32) return [24n, 16n, 8n, 0n].map((shift) => (number >> shift) & 0xffn).join(".");
  const groups = Array.from({ length: 8 }, (_, index) => ((number >> BigInt(112 - 16 * index)) & 0xffffn).toString(16));
  const text = `:${groups.join(":")}:`;
  const longestZeros = text.match(/:(?:0:){2,}/g)?.reduce((best, run) => (run.length > best.length ? run : best));
  return (longestZeros === undefined ? text : text.replace(longestZeros, "::")).replace(/^:(?!:)|(?<!:):$/g, "");
}

export function networkText(network: Network): string {
  const droppedBits = network.bits - unmapped(network).bits;
  return `${addressText(network)}/${Math.max(0, network.prefixLength - droppedBits)}`;
}

export function addressCount({ bits, prefixLength }: Network): bigint {
  return 1n << BigInt(bits - prefixLength);
}
