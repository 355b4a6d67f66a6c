import type { Random } from "../scripted/random.ts";
import { addressOf, type Group, isObject } from "./program.ts";

export interface Edit {
  readonly name: string;
  suits(group: Group): boolean;
  apply(group: Group, random: Random): void;
}

const NAMES = [..."abcdefgh"];

function unusedName({ items }: Group, random: Random) {
  return random.pick(NAMES.filter((name) => items.every((item) => item.name !== name)));
}

function unusedKey({ items }: Group, random: Random) {
  return random.pick(NAMES.map((name) => `key_${name}`).filter((key) => items.every((item) => item.key !== key)));
}

function shrink(place: string, least: number, position: (length: number) => number): Edit {
  return {
    name: `shrink from the ${place}`,
    suits: ({ items }) => items.length >= least,
    apply: ({ items }) => items.splice(position(items.length), 1),
  };
}

function grow(place: string, position: (length: number) => number): Edit {
  return {
    name: `grow at the ${place}`,
    suits: ({ items }) => items.length < 4,
    apply(group, random) {
      const item = { key: unusedKey(group, random), name: unusedName(group, random) };
      group.items.splice(position(group.items.length), 0, item);
    },
  };
}

function renames(how: "with" | "without"): Edit[] {
  const move = (group: Group, from: string, to: string) => how === "with" && group.moves.push({ from, to });
  return [
    {
      name: `rename the block ${how} moved`,
      suits: () => true,
      apply(group) {
        const from = addressOf(group);
        group.label += "x";
        move(group, from, addressOf(group));
      },
    },
    {
      name: `rename a key ${how} moved`,
      suits: ({ repetition, items }) => repetition === "for_each" && items.length > 0,
      apply(group, random) {
        const item = random.pick(group.items);
        const key = unusedKey(group, random);
        const { id, dependent, indirect } = group;
        const blocks = [
          addressOf(group),
          dependent && `probesdk_attachment.${id}_user`,
          indirect && `terraform_data.${id}_name`,
        ];
        for (const block of blocks.filter(Boolean)) move(group, `${block}["${item.key}"]`, `${block}["${key}"]`);
        item.key = key;
      },
    },
  ];
}

/** The one edit that has to replace things whose arguments stay as they are. */
export const RELEASE: Edit = {
  name: "change the trigger",
  suits: ({ triggered }) => triggered,
  apply: (group) => group.release++,
};

/** Terraform refuses a targeted run that leaves out a moved resource, so these are not among its edits. */
export const RENAMES = [...renames("with"), ...renames("without")];

export const CHANGES: readonly Edit[] = [
  shrink("front", 1, () => 0),
  shrink("middle", 3, () => 1),
  shrink("end", 2, (length) => length - 1),
  grow("front", () => 0),
  grow("middle", (length) => Math.ceil(length / 2)),
  grow("end", (length) => length),
  {
    name: "reorder",
    suits: ({ items, repetition }) => items.length > 1 && repetition !== "for_each",
    apply: ({ items }, random) =>
      items.push(...random.some(items.splice(0, random.between(1, items.length - 1)), Infinity)),
  },
  {
    name: "change a replacing argument",
    suits: ({ items }) => items.length > 0,
    apply(group, random) {
      random.pick(group.items).name = unusedName(group, random);
    },
  },
  { name: "change an updatable argument", suits: isObject, apply: (group) => group.value++ },
  {
    name: "add or remove replace_triggered_by",
    suits: ({ createBeforeDestroy }) => !createBeforeDestroy,
    apply(group) {
      group.triggered = !group.triggered;
    },
  },
  RELEASE,
];
