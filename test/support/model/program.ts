// The programs of the model test. Each is a few groups that share nothing, so a difference belongs to one of them.
import { requiredProviders } from "../driver.ts";
import type { Files } from "../files.ts";
import type { Random } from "../scripted/random.ts";

/** An attachment's create succeeds if it exists, and a rule's fails. An object is like an attachment with a value. */
const TYPES = ["probesdk_attachment", "probesdk_rule", "probesdk_object", "probe_object"] as const;
const REPETITIONS = ["count", "for_each", "module"] as const;

/** One repeated block, and perhaps a dependent for each instance. */
export interface Group {
  /** Starts the names of its blocks, and of the real things that they make. */
  readonly id: string;
  readonly type: (typeof TYPES)[number];
  /** A module has `count`, and holds the resource. */
  readonly repetition: (typeof REPETITIONS)[number];
  /** What a dependent's replacing argument is made from: an argument, or an attribute that a replacement computes. */
  readonly dependent?: "stable" | "computed";
  /** The names pass through the output of a `terraform_data`, so a preview does not know those that change. */
  readonly indirect: boolean;
  readonly createBeforeDestroy: boolean;
  label: string;
  /** The key counts only under `for_each`. */
  items: { key: string; name: string }[];
  /** An object's updatable argument. */
  value: number;
  /** The input of the `terraform_data` that `replace_triggered_by` names, if `triggered`. */
  release: number;
  triggered: boolean;
  /** The `moved` blocks of the latest edit. */
  moves: { from: string; to: string }[];
}

export const isObject = ({ type }: Group) => type.endsWith("_object");

export function randomGroups(random: Random): Group[] {
  const repetitions = ["count", ...REPETITIONS, random.pick(REPETITIONS)] as const;
  const types = random.some([...TYPES, random.pick(TYPES)], repetitions.length);
  return types.map((type, index) => {
    const repetition = repetitions[index] ?? "count";
    // Anywhere else the new thing can have the name of an old one, and then Terraform itself loses it or is stuck.
    const createBeforeDestroy = repetition === "for_each" && type !== "probesdk_rule" && random.chance(60);
    return {
      id: `g${index}`,
      type,
      repetition,
      dependent: random.pick([undefined, "stable", "computed"] as const),
      indirect: random.chance(20),
      createBeforeDestroy,
      label: `g${index}_main`,
      items: ["a", "b", "c"].map((name) => ({ key: `key_${name}`, name })),
      value: 1,
      release: 1,
      triggered: !createBeforeDestroy && random.chance(40),
      moves: [],
    };
  });
}

export function addressOf({ repetition, type, label }: Group) {
  return `${repetition === "module" ? "module" : type}.${label}`;
}

export function filesOf(groups: readonly Group[]): Files {
  return Object.assign({ "versions.tf": requiredProviders(["probe", "probesdk"]) }, ...groups.map(filesOfGroup));
}

export function filesOfGroup(group: Group): Record<string, string> {
  const { id, label, items, repetition, dependent } = group;
  const isKeyed = repetition === "for_each";
  const collection = isKeyed
    ? Object.fromEntries(items.map(({ key, name }) => [key, name]))
    : items.map(({ name }) => name);
  const repeat = isKeyed ? `for_each = local.${id}` : `count = length(local.${id})`;
  const key = isKeyed ? "[each.key]" : "[count.index]";
  const name = `"${id}-\${${group.indirect ? `terraform_data.${id}_name${key}.output` : `local.${id}${key}`}}"`;
  const used = dependent === "computed" ? "id" : isObject(group) ? "name" : "target";
  const root = [
    block("locals", `${id} = ${JSON.stringify(collection)}`),
    group.indirect && block(`resource "terraform_data" "${id}_name"`, repeat, `input = local.${id}${key}`),
    repetition === "module"
      ? block(`module "${label}"`, `source = "./${id}"`, repeat, `name = ${name}`)
      : resourceBlocks(group, label, name, repeat),
    dependent &&
      block(
        `resource "probesdk_attachment" "${id}_user"`,
        repeat,
        `target = "\${${addressOf(group)}${key}.${used}}.user"`,
      ),
    ...group.moves.map(({ from, to }) => block("moved", `from = ${from}`, `to = ${to}`)),
  ];
  const files = { [`${id}.tf`]: root.filter(Boolean).join("") };
  if (repetition !== "module") return files;
  const module = [
    requiredProviders(["probe", "probesdk"]),
    'variable "name" {}\n',
    resourceBlocks(group, "this", "var.name"),
    block(`output "${used}"`, `value = ${group.type}.this.${used}`),
  ];
  return { ...files, [`${id}/main.tf`]: module.join("") };
}

function resourceBlocks(group: Group, label: string, name: string, repeat?: string) {
  const release = block(`resource "terraform_data" "${group.id}_release"`, `input = ${group.release}`);
  const resource = block(
    `resource "${group.type}" "${label}"`,
    repeat,
    ...(isObject(group) ? [`name = ${name}`, `v = "${group.value}"`] : [`target = ${name}`]),
    group.createBeforeDestroy && "lifecycle { create_before_destroy = true }",
    group.triggered && `lifecycle { replace_triggered_by = [terraform_data.${group.id}_release] }`,
  );
  return release + resource;
}

function block(header: string, ...lines: (string | false | undefined)[]) {
  return `${header} {\n${lines.flatMap((line) => (line ? `  ${line}\n` : [])).join("")}}\n`;
}
