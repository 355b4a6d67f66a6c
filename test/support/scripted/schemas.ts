// Random schemas for terraform-provider-scripted, in the form of its schema.json.
import type { Random } from "./random.ts";

/** As Terraform writes a type in JSON. */
export type Type =
  | "string"
  | "number"
  | "bool"
  | "dynamic"
  | ["list" | "set" | "map", Type]
  | ["tuple", Type[]]
  | ["object", Record<string, Type>];

export type Members = Record<string, Member>;

/** An attribute with a `type`, or else a nested attribute or a block. */
export interface Member {
  type?: Type;
  block?: boolean;
  nesting?: "single" | "group" | "list" | "set" | "map";
  members?: Members;
  minItems?: number;
  maxItems?: number;
  required?: boolean;
  optional?: boolean;
  computed?: boolean;
  sensitive?: boolean;
  writeOnly?: boolean;
  replaces?: boolean;
}

export interface ResourceType {
  version: number;
  members: Members;
}

/** What the enclosing members leave open. */
interface Place {
  depth: number;
  nestedAttributes: boolean;
  blocks: boolean;
  dynamic: boolean;
  writeOnly: "never" | "maybe" | "always";
  replaces: boolean;
}

/** Some would clash if names were camel-cased or made plural, and some mean something to Pulumi or JavaScript. */
const NAMES = "a b name rule rules a_b ab ip_v4 ipv4 value type urn tags constructor version x_1".split(" ");

export const IDENTIFYING: Members = {
  id: { type: "string", computed: true },
  label: { type: "string", required: true },
};

export function randomResourceType(random: Random, protocol: number): ResourceType {
  const place: Place = {
    depth: 0,
    nestedAttributes: protocol === 6,
    blocks: true,
    dynamic: true,
    writeOnly: "maybe",
    replaces: random.chance(50),
  };
  return { version: random.pick([0, 0, 3]), members: { ...IDENTIFYING, ...randomMembers(random, place) } };
}

/** One with no `dynamic` in it. */
export function randomType(random: Random, depth = 0): Type {
  if (depth >= 2 || random.chance(55)) return random.pick(["string", "string", "number", "number", "bool"] as const);
  const inner = () => randomType(random, depth + 1);
  const kind = random.pick(["list", "set", "map", "list", "set", "map", "object", "object", "tuple"] as const);
  if (kind === "tuple") return [kind, random.times(0, 2, inner)];
  if (kind !== "object") return [kind, inner()];
  return [kind, Object.fromEntries(random.some(NAMES, random.between(0, 3)).map((name) => [name, inner()]))];
}

/** At every depth. */
export function allMembers(members: Members = {}): Member[] {
  return Object.values(members).flatMap((member) => [member, ...allMembers(member.members)]);
}

function randomMembers(random: Random, place: Place): Members {
  const names = random.some(NAMES, place.depth === 0 ? random.between(3, 6) : random.between(1, 3));
  return Object.fromEntries(names.map((name) => [name, randomMember(random, place)]));
}

function randomMember(random: Random, place: Place): Member {
  if (place.depth < 3 && random.chance(45 - 12 * place.depth)) {
    if (place.nestedAttributes && (!place.blocks || random.chance(50))) return randomNestedAttribute(random, place);
    if (place.blocks) return randomBlock(random, place);
  }
  const isDynamic = place.dynamic && random.chance(15);
  const type = isDynamic ? random.pick(DYNAMIC_TYPES) : randomType(random);
  return { type, ...randomFlags(random, place) };
}

const DYNAMIC_TYPES: Type[] = ["dynamic", "dynamic", "dynamic", ["object", { a: "string", any: "dynamic" }]];

function randomFlags(random: Random, place: Place): Member {
  const isWriteOnly = place.writeOnly === "always" || (place.writeOnly === "maybe" && random.chance(10));
  const given = [{ required: true }, { optional: true }, { optional: true }];
  const computed = [{ computed: true }, { optional: true, computed: true }];
  const flags: Member = { ...random.pick<Member>(isWriteOnly ? given : [...given, ...computed]) };
  if (isWriteOnly) flags.writeOnly = true;
  if (random.chance(15)) flags.sensitive = true;
  if (place.replaces && !isWriteOnly && !flags.computed && random.chance(35)) flags.replaces = true;
  return flags;
}

/** A set can hold nothing dynamic or write-only, and no path leads into it. */
function inside(place: Place, nesting: Member["nesting"]): Place {
  const deeper = { ...place, depth: place.depth + 1 };
  return nesting === "set" ? { ...deeper, dynamic: false, writeOnly: "never", replaces: false } : deeper;
}

function randomNestedAttribute(random: Random, place: Place): Member {
  const nestings = ["single", "list", "map", "set"] as const;
  const nesting = random.pick(place.writeOnly === "always" ? nestings.slice(0, -1) : nestings);
  const flags = randomFlags(random, nesting === "set" ? { ...place, writeOnly: "never" } : place);
  const within = { ...inside(place, nesting), blocks: false };
  // Unlike blocks, the elements must all have one type.
  if (nesting !== "single") within.dynamic = false;
  if (flags.computed) within.writeOnly = "never";
  if (flags.writeOnly) within.writeOnly = "always";
  return { nesting, ...flags, members: randomMembers(random, within) };
}

function randomBlock(random: Random, place: Place): Member {
  const nesting = random.pick(["single", "group", "list", "list", "set", "set", "map"] as const);
  const block: Member = { block: true, nesting };
  if (nesting === "single" && random.chance(30)) Object.assign(block, { minItems: 1, maxItems: 1 });
  if (nesting === "list" || nesting === "set") {
    if (random.chance(25)) block.minItems = 1;
    if (random.chance(40)) block.maxItems = random.between(1, 2);
  }
  if (place.replaces && random.chance(10)) block.replaces = true;
  const within = inside(place, nesting);
  // Terraform fails on a map of blocks that holds both something dynamic and something write-only.
  if (nesting === "map") Object.assign(within, random.chance(50) ? { dynamic: false } : { writeOnly: "never" });
  return { ...block, members: randomMembers(random, within) };
}
