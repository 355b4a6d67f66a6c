import { formatAddress, type InstanceAddress } from "../../../config/instance-address.ts";
import type { Range } from "../../../syntax/source.ts";

/** A `moved` block with its keys evaluated. Its addresses start at the module that holds it. */
export interface MoveStatement {
  readonly from: InstanceAddress;
  readonly to: InstanceAddress;
  readonly range: Range;
}

export interface Match {
  readonly statement: MoveStatement;
  /** The address that was looked up, as it is at the statement's other end. */
  readonly counterpart: InstanceAddress;
  /** The statement names the address itself, not a module that holds it. */
  readonly isExact: boolean;
}

type End = "from" | "to";

/** The moves of one module, indexed by both their ends. */
export class MoveTable {
  readonly #byEnd: Record<End, Map<string, MoveStatement[]>> = { from: new Map(), to: new Map() };
  readonly #namedBlocks = new Set<string>();

  constructor(statements: Iterable<MoveStatement>) {
    for (const statement of statements) {
      for (const end of ["from", "to"] as const) {
        const key = indexKey(statement[end], movesWholeBlock(statement));
        this.#byEnd[end].set(key, [...(this.#byEnd[end].get(key) ?? []), statement]);
        this.#namedBlocks.add(indexKey(statement[end], true));
      }
    }
  }

  /** Whether a statement names the block of this address, with any key or none. */
  namesBlockOf(address: InstanceAddress): boolean {
    return this.#namedBlocks.has(indexKey(address, true));
  }

  /** The statements whose given end is the address, or a module that holds it. */
  matches(address: InstanceAddress, end: End): Match[] {
    const found: Match[] = [];
    for (const [position, { key }] of address.entries()) {
      const head = address.slice(0, position + 1);
      const rest = address.slice(position + 1);
      for (const isWhole of [false, true]) {
        for (const statement of this.#byEnd[end].get(indexKey(head, isWhole)) ?? []) {
          const other = statement[end === "to" ? "from" : "to"];
          const keyed = other.map((step, at) => (isWhole && at === other.length - 1 ? { ...step, key } : step));
          found.push({ statement, counterpart: [...keyed, ...rest], isExact: rest.length === 0 });
        }
      }
    }
    return found;
  }
}

/** With a key at either end a statement moves one instance. With none it moves them all, each keeping its key. */
function movesWholeBlock({ from, to }: MoveStatement): boolean {
  return from.at(-1)?.key === undefined && to.at(-1)?.key === undefined;
}

function indexKey(address: InstanceAddress, isWhole: boolean): string {
  if (!isWhole) return formatAddress(address);
  const unkeyed = address.map((step, at) => (at === address.length - 1 ? { ...step, key: undefined } : step));
  return `${formatAddress(unkeyed)}[*]`;
}
