// Random configurations for a schema, each a small edit of the last.
import { Expressions, KEYS, objectOf, SOURCE } from "./expressions.ts";
import type { Random } from "./random.ts";
import { allMembers, IDENTIFYING, type Member, type Members, type Type } from "./schemas.ts";

/** What is left out has no entry. */
type Body = Map<string, Given>;

/** An expression, or the objects of a block or a nested attribute. Only a map makes use of their keys. */
type Given = string | { objects: [string, Body][]; unknownCount: boolean };

/** The successive configurations of one resource. */
export class Configuration {
  private readonly members: Members;
  private readonly expressions: Expressions;
  private readonly createBeforeDestroy: boolean;
  private body: Body;
  private ignored: string | undefined;

  constructor(
    private readonly random: Random,
    readonly type: string,
    readonly label: string,
    members: Members,
  ) {
    this.members = Object.fromEntries(Object.entries(members).filter(([name]) => !Object.hasOwn(IDENTIFYING, name)));
    this.expressions = new Expressions(random, !allMembers(members).some(({ replaces }) => replaces));
    this.createBeforeDestroy = random.chance(25);
    this.body = this.newBody(this.members);
    this.ignored = this.newIgnored();
  }

  edit() {
    this.body = this.newBody(this.members, this.body);
    if (this.random.chance(30)) this.ignored = this.newIgnored();
  }

  text() {
    const lifecycle = [
      ...(this.createBeforeDestroy ? ["create_before_destroy = true"] : []),
      ...(this.ignored ? [`ignore_changes = ${this.ignored}`] : []),
    ];
    const lines = [`label = "${this.label}"`, ...bodyLines(this.members, this.body)];
    if (lifecycle.length > 0) lines.push(...blockLines("lifecycle", lifecycle));
    return `${blockLines(`resource "${this.type}" "${this.label}"`, lines).join("\n")}\n`;
  }

  private newBody(members: Members, old?: Body): Body {
    const body: Body = new Map();
    for (const [name, member] of Object.entries(members)) {
      const isKept = old && this.random.chance(member.type ? 65 : 30);
      const given = isKept ? old.get(name) : this.newGiven(member, old?.get(name));
      if (given !== undefined) body.set(name, given);
    }
    return body;
  }

  private newGiven(member: Member, old?: Given): Given | undefined {
    const { random } = this;
    if (!member.block && !member.required) {
      if (!member.optional || random.chance(member.computed ? 40 : 15)) return undefined;
      if (random.chance(10)) return "null";
    }
    if (member.type) return this.expressions.of(member.type);

    const { nesting, members = {}, minItems = 0, maxItems = 3 } = member;
    const isOne = nesting === "single" || nesting === "group";
    const fewest = isOne && !member.block ? 1 : minItems;
    const olds = typeof old === "object" ? old.objects : [];
    const kept = random.chance(70) ? olds : random.some(olds, random.between(0, olds.length));
    const objects = kept.map(([key, body]): [string, Body] => [key, this.newBody(members, body)]);
    const wanted = olds.length > 0 && random.chance(50) ? 0 : random.pick([0, 1, 1, 2, 2, 3]);
    while (objects.length < Math.min(Math.max(wanted, fewest), isOne ? 1 : maxItems)) {
      const key = random.pick(KEYS.filter((each) => !objects.some(([taken]) => taken === each)));
      objects.splice(random.between(0, objects.length), 0, [key, this.newBody(members)]);
    }
    // The source's list has two elements, so the first block counts twice.
    const hasRoom = member.block && (nesting === "list" || nesting === "set") && objects.length < maxItems;
    return { objects, unknownCount: Boolean(hasRoom && this.expressions.unknownsMayRepeat && random.chance(15)) };
  }

  private newIgnored() {
    const { random } = this;
    if (random.chance(65)) return undefined;
    if (random.chance(10)) return "all";
    return `[${random.times(1, 3, () => this.pathInBody(this.members, this.body)).join(", ")}]`;
  }

  /** Mostly to something that is there. */
  private pathInBody(members: Members, body?: Body): string {
    const { random } = this;
    const [name, member] = random.pick(Object.entries(members));
    if (member.type) return name + this.pathInType(member.type);
    if (member.nesting === "set" || random.chance(25)) return name;
    const given = body?.get(name);
    const objects = typeof given === "object" ? given.objects : [];
    const index = random.below(objects.length + (random.chance(20) ? 1 : 0));
    const [key, inner] = objects[index] ?? [random.pick(KEYS)];
    const element = name + (member.nesting === "list" ? `[${index}]` : member.nesting === "map" ? `["${key}"]` : "");
    return random.chance(25) ? element : `${element}.${this.pathInBody(member.members ?? {}, inner)}`;
  }

  private pathInType(type: Type): string {
    const { random } = this;
    if (typeof type === "string" || random.chance(30)) return "";
    if (type[0] === "list") return `[${random.below(2)}]${this.pathInType(type[1])}`;
    if (type[0] === "map") return `["${random.pick(KEYS)}"]${this.pathInType(type[1])}`;
    const attribute = type[0] === "object" && random.pick(Object.entries(type[1]));
    return attribute ? `.${attribute[0]}${this.pathInType(attribute[1])}` : "";
  }
}

function blockLines(header: string, lines: string[]) {
  return [`${header} {`, ...lines.map((line) => `  ${line}`), "}"];
}

function bodyLines(members: Members, body: Body): string[] {
  return [...body].flatMap(([name, given]) => {
    const member = members[name] as Member;
    if (typeof given === "string" || !member.block) return [`${name} = ${expressionOf(member, given)}`];
    return given.objects.flatMap(([key, inner], position) => {
      const lines = bodyLines(member.members ?? {}, inner);
      if (!given.unknownCount || position > 0)
        return blockLines(member.nesting === "map" ? `${name} "${key}"` : name, lines);
      return blockLines(`dynamic "${name}"`, [`for_each = ${SOURCE}.list`, ...blockLines("content", lines)]);
    });
  });
}

function expressionOf({ nesting, members = {} }: Member, given: Given): string {
  if (typeof given === "string") return given;
  const objects = given.objects.map(([key, body]): [string, string] => [
    key,
    objectOf([...body].map(([name, inner]) => [name, expressionOf(members[name] as Member, inner)])),
  ]);
  if (nesting === "map") return objectOf(objects);
  const texts = objects.map(([, text]) => text).join(", ");
  return nesting === "single" ? texts : `[${texts}]`;
}
