// Where the objects of a `removed` block may be in the stack: at its address, or at one that `moved` blocks lead from.

import { graphsUnder, type ModuleGraph } from "../../../check/graph/node.ts";
import { type Address, stepsOfAddress } from "../../../config/address.ts";
import { keyedName, type Step } from "../../../config/instance-address.ts";
import type { Move, Removal } from "../../../config/model.ts";
import { literalKey } from "../../../config/traversal.ts";
import { KEY_PATTERN } from "../../core/logical-names.ts";

const ANY_KEY = `(?:${KEY_PATTERN})?`;

interface StepPattern extends Step {
  /** It stands for every instance, and not just for the one with `key`. */
  readonly isAny: boolean;
}

export type AddressPattern = readonly StepPattern[];

interface MovePattern {
  readonly from: AddressPattern;
  readonly to: AddressPattern;
}

/** From the root module. The block's own address is the first. */
export function addressesOf(root: ModuleGraph, graph: ModuleGraph, { from }: Removal): AddressPattern[] {
  const moves = graphsUnder(root).flatMap((each) => each.tree.module.moves.map((move) => patternOfMove(each, move)));
  const found = [{ address: patternOf(graph, from, () => true), followed: new Set<MovePattern>() }];
  const seen = new Set<string>();
  for (const { address, followed } of found) {
    for (const move of moves) {
      // A move out of a nested module would match its own result for ever.
      const earlier = followed.has(move) ? undefined : before(move, address);
      if (!earlier || seen.has(JSON.stringify(earlier))) continue;
      seen.add(JSON.stringify(earlier));
      found.push({ address: earlier, followed: new Set(followed).add(move) });
    }
  }
  return found.map(({ address }) => address);
}

/** A regular expression for the logical names of a resource and its provisioners, or of a module and all inside it. */
export function namePattern(prefix: string, address: AddressPattern): string {
  const steps = address.map((step) => (step.isAny ? escaped(step.name) + ANY_KEY : escaped(keyedName(step))));
  return `^${escaped(prefix)}${steps.join("\\.")}(?:$|${address.at(-1)?.type === undefined ? "\\." : ":"})`;
}

/** What a move brings to an address, or into the module there. Undefined if it brings nothing. */
function before({ from, to }: MovePattern, address: AddressPattern): AddressPattern | undefined {
  const meets = to.every((step, at) => {
    const other = address[at];
    if (!other) return true;
    return (
      other.name === step.name && other.type === step.type && (other.isAny || step.isAny || other.key === step.key)
    );
  });
  if (!meets) return undefined;
  // A move of a whole block keeps each instance's key.
  const [last, end] = [address[to.length - 1], from.at(-1)];
  const source =
    last && end?.isAny && to.at(-1)?.isAny ? from.with(-1, { ...end, key: last.key, isAny: last.isAny }) : from;
  return [...source, ...address.slice(to.length)];
}

function patternOfMove(graph: ModuleGraph, { from, to }: Move): MovePattern {
  const isWhole = [from, to].every((address) => !stepsOfAddress(address).at(-1)?.key);
  const isAny = (isLast: boolean): boolean => isLast && isWhole;
  return { from: patternOf(graph, from, isAny), to: patternOf(graph, to, isAny) };
}

/** A key that is computed could be any. `isAny` says whether a step without a key stands for every instance. */
function patternOf(graph: ModuleGraph, address: Address, isAny: (isLast: boolean) => boolean): AddressPattern {
  const steps = stepsOfAddress(address);
  const own = steps.map((step, at) => {
    const key = step.key && literalKey(step.key);
    return { ...step, key, isAny: step.key ? key === undefined : isAny(at === steps.length - 1) };
  });
  return [...graph.tree.path.map((name) => ({ name, isAny: true })), ...own];
}

function escaped(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}
