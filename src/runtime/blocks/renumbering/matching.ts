// Which object each instance of a block is to have, when the items of its list have changed places.

import { memoize, remembered } from "../../../values/memoize.ts";
import { holdsAll, pathOfFact } from "../registration/facts.ts";

/** An object that the stack has. */
export interface Held {
  readonly facts: ReadonlySet<string>;
}

/** An instance that the program has. */
export interface Claimant<Item extends Held> {
  /** What its arguments say. */
  readonly wanted: ReadonlySet<string>;
  /** The object that its key has had so far. */
  readonly own: Item | undefined;
  /** Whether it may take this object, which no key has any longer. */
  mayTakeDropped(object: Item): boolean;
  /** Undefined where the provider cannot be asked. */
  wouldReplace(object: Item): Promise<boolean | undefined>;
}

export interface Match<Item> {
  readonly object: Item;
  /** The object has everything in common with the instance that its own has, and more. */
  readonly isClear: boolean;
}

export interface Matching<Each, Item> {
  /** The instances that are to have another object than their own. */
  readonly taken: ReadonlyMap<Each, Match<Item>>;
  /** Instances that are replaced by something like a dropped object, which they cannot take. */
  readonly clashes: ReadonlyMap<Each, Item>;
}

/** How many objects are weighed for one instance, so that alike instances do not take quadratic time. */
const MOST_CANDIDATES = 32;

/** An instance that would be replaced takes the object that already has its arguments, if nobody keeps that. */
export async function match<Item extends Held, Each extends Claimant<Item>>(
  claimants: readonly Each[],
  dropped: readonly Item[],
): Promise<Matching<Each, Item>> {
  const held = [...claimants.flatMap(({ own }) => own ?? []), ...dropped];
  const paths = new Set(held.flatMap(({ facts }) => Array.from(facts, pathOfFact)));
  // An argument that no object repeats tells nothing.
  const missingOf = memoize(({ wanted, own }: Each) =>
    [...wanted].filter((fact) => !own?.facts.has(fact) && paths.has(pathOfFact(fact))),
  );
  const unsettled = claimants.filter((each) => missingOf(each).length > 0);
  const owners = new Map(unsettled.flatMap((each): [Item, Each][] => (each.own ? [[each.own, each]] : [])));
  const holders = new Map<string, Item[]>();
  for (const object of [...owners.keys(), ...dropped])
    for (const fact of object.facts) remembered(holders, fact, () => []).push(object);
  const keepsOwn = memoize(
    async (each: Each) => each.own !== undefined && (await each.wouldReplace(each.own)) === false,
  );
  const isFree = async (object: Item, taker: Each): Promise<boolean> => {
    const owner = owners.get(object);
    return owner ? !(await keepsOwn(owner)) : taker.mayTakeDropped(object);
  };

  const taken = new Map<Each, Match<Item>>();
  const clashes = new Map<Each, Item>();
  const gone = new Set<Item>();
  const choices = unsettled.map((each) => ({ each, candidates: candidatesFor(each, missingOf(each), holders) }));
  for (const mustBeClear of [true, false]) {
    for (const { each, candidates } of choices) {
      if (taken.has(each) || candidates.length === 0 || (await keepsOwn(each))) continue;
      for (const object of candidates) {
        if (gone.has(object) || !(await isFree(object, each))) continue;
        const isClear = each.own
          ? holdsAll(object.facts, sharedWith(each, each.own))
          : holdsAll(object.facts, missingOf(each));
        if (mustBeClear ? isClear : (await each.wouldReplace(object)) === false) {
          taken.set(each, { object, isClear });
          gone.add(object);
        } else if (!mustBeClear && each.own && !owners.has(object)) {
          clashes.set(each, object);
        }
        if (!mustBeClear || isClear) break;
      }
    }
  }
  return { taken, clashes: new Map([...clashes].filter(([, object]) => !gone.has(object))) };
}

/** The objects that have the rarest of what the instance's own lacks, the most alike first. */
function candidatesFor<Item extends Held>(
  claimant: Claimant<Item>,
  missing: readonly string[],
  holders: ReadonlyMap<string, readonly Item[]>,
): Item[] {
  const [rarest = []] = missing
    .map((fact) => holders.get(fact) ?? [])
    .filter(({ length }) => length > 0)
    .sort((a, b) => a.length - b.length);
  const likeness = memoize((object: Item) => sharedWith(claimant, object).length);
  return rarest.slice(0, MOST_CANDIDATES).sort((a, b) => likeness(b) - likeness(a));
}

function sharedWith({ wanted }: Pick<Claimant<Held>, "wanted">, { facts }: Held): string[] {
  return [...wanted].filter((fact) => facts.has(fact));
}
