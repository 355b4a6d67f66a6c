import { expect, test } from "vitest";
import { factsOf } from "../../../src/runtime/blocks/registration/facts.ts";
import { match } from "../../../src/runtime/blocks/renumbering/matching.ts";
import { stringValue } from "../../../src/values/build.ts";

/** An item is written `name/note`. Its name forces a replacement, and its note does not. */
function factsOfItem(item: string) {
  return factsOf(item.split("/").map((part, at) => [at === 0 ? "name" : "note", stringValue(part)]));
}

type Provider = "replaces names" | "replaces all" | "updates all" | "cannot be asked";

/** For each instance the position of the object that it takes, and then of one that it clashes with. */
async function matched(before: string[], after: string[], provider: Provider = "replaces names") {
  const objects = before.map((item, at) => ({ facts: factsOfItem(item), item, at }));
  let plans = 0;
  const claimants = after.map((item, at) => ({
    wanted: factsOfItem(item),
    own: objects[at],
    mayTakeDropped: () => true,
    async wouldReplace(object: (typeof objects)[number]) {
      plans++;
      if (provider === "cannot be asked") return undefined;
      if (provider === "replaces names") return object.item.split("/")[0] !== item.split("/")[0];
      return provider === "replaces all" && object.item !== item;
    },
  }));
  const { taken, clashes } = await match(claimants, objects.slice(after.length));
  return {
    takes: claimants.map((each) => taken.get(each)?.object.at),
    clashes: [...clashes.values()].map(({ at }) => at),
    plans,
  };
}

const _ = undefined;

test.each([
  ["a b c", "b c", [1, 2]],
  ["a b c", "a c", [_, 2]],
  ["a b c", "a b", [_, _]],
  ["a b", "b a", [1, 0]],
  ["a b", "z a b", [_, 0, 1]],
  ["a b", "b b", [_, _]],
  ["a a a", "a a", [_, _]],
  ["a b b", "b b", [2, _]],
  ["a/0 b/1", "b/0", [1]],
  ["a/x b/x", "b/y", [1]],
])("from %s to %s", async (before, after, takes) => {
  expect(await matched(before.split(" "), after.split(" "))).toMatchObject({ takes, clashes: [] });
});

test("an instance that can be updated keeps its object, as in Terraform", async () => {
  expect((await matched(["a", "b"], ["b"], "updates all")).takes).toEqual([_]);
});

test.each<Provider>(["replaces all", "cannot be asked"])(
  "with a provider that %s, a half-alike object is a clash",
  async (provider) => {
    expect(await matched(["a/0", "b/1"], ["b/0"], provider)).toMatchObject({ takes: [_], clashes: [1] });
    expect(await matched(["a/x", "b/x"], ["b/x"], provider)).toMatchObject({ takes: [1], clashes: [] });
  },
);

test("an edit of every instance asks the provider nothing, and a long shift once for each", async () => {
  const names = Array.from({ length: 2000 }, (__, at) => `n${at}`);
  const noted = (note: string) => names.map((name) => `${name}/${note}`);
  expect((await matched(noted("old"), noted("new"))).plans).toBe(0);
  expect(await matched(names, names.slice(1))).toMatchObject({
    takes: names.slice(1).map((__, at) => at + 1),
    plans: 1999,
  });
});
