// Random expressions of a type, as source text.
import type { Random } from "./random.ts";
import { IDENTIFYING, type Members, type ResourceType, randomType, type Type } from "./schemas.ts";

export const KEYS = ["k", "snake_key", "camelKey", "a.b", "with space", "0", "__meta", "é"];

const STRINGS = ["", "a", "b", "B", "1", "true", "two words", "é ☃ 😀", 'q"\\\n', "$${x}", '{"a": 1}'];
const NUMBERS = ["0", "1", "2", "-7", "0.5", "0.1", "-1.25e-7", "4294967296", "1e30", "3.14159265358979323846264338"];
const LONG_INTEGERS = ["9007199254740993", "-9223372036854775808", "18446744073709551615"];

const UNKNOWNS: Record<string, Type> = {
  text: "string",
  number: "number",
  flag: "bool",
  list: ["list", "string"],
  set: ["set", "number"],
  map: ["map", "string"],
  any: "dynamic",
};

export const SOURCE = "scripted_source.source";

/** The resource that unknown values come from. Its `step` changes them in every step. */
export const SOURCE_TYPE: ResourceType = {
  version: 0,
  members: {
    ...IDENTIFYING,
    step: { type: "number", required: true },
    ...(Object.fromEntries(
      Object.entries(UNKNOWNS).map(([name, type]) => [name, { type, computed: true }]),
    ) as Members),
  },
};

export class Expressions {
  /**
   * When an unknown forces a replacement, Terraform goes through with it even if the value turns out to be the old one,
   * and Pulumi does not. So a resource that can be replaced takes only unknowns that are sure to be new.
   */
  constructor(
    private readonly random: Random,
    readonly unknownsMayRepeat: boolean,
  ) {}

  of(type: Type): string {
    const { random } = this;
    const unknown = Object.keys(UNKNOWNS).find((name) => JSON.stringify(UNKNOWNS[name]) === JSON.stringify(type));
    if (unknown && (type !== "bool" || this.unknownsMayRepeat) && random.chance(7)) return `${SOURCE}.${unknown}`;
    if (type === "string") return JSON.stringify(random.pick(STRINGS));
    if (type === "number") return random.pick([...NUMBERS, ...LONG_INTEGERS]);
    if (type === "bool") return random.pick(["true", "false"]);
    if (type === "dynamic") return this.dynamic();
    const part = (inner: Type) => (random.chance(10) ? "null" : this.of(inner));
    switch (type[0]) {
      case "tuple":
        return `[${type[1].map(part).join(", ")}]`;
      case "object":
        return objectOf(Object.entries(type[1]).map(([name, inner]) => [name, part(inner)]));
      case "map":
        return objectOf(random.some(KEYS, random.below(4)).map((key) => [key, part(type[1])]));
      default:
        return `[${random.times(0, 3, () => part(type[1])).join(", ")}]`;
    }
  }

  /** Literals give only tuples and objects, so some are converted. */
  private dynamic() {
    const { random } = this;
    if (random.chance(60)) return this.of(randomType(random));
    if (random.chance(15)) return random.pick(["tostring(null)", "tolist([])", "tomap({})"]);
    const kind = random.pick(["list", "set", "map"] as const);
    return `to${kind}(${this.of([kind, random.pick(["string", "number"] as const)])})`;
  }
}

export function objectOf(entries: [string, string][]) {
  return entries.length === 0 ? "{}" : `{ ${entries.map(([key, text]) => `"${key}" = ${text}`).join(", ")} }`;
}
