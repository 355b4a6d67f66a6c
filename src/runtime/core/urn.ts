export const STACK_TYPE = "pulumi:pulumi:Stack";
/** Every module has this type, so that its source is not part of the URNs inside it. A stored format. */
export const MODULE_TYPE = "hcl:index:Module";

export interface Urn {
  /** `urn:pulumi:<stack>::<project>`. */
  readonly root: string;
  /** The types of the resource's ancestors, then its own. */
  readonly types: readonly string[];
  readonly name: string;
}

export function parseUrn(urn: string): Urn {
  const [stack = "", project = "", types = "", ...name] = urn.split("::");
  return { root: `${stack}::${project}`, types: types.split("$"), name: name.join("::") };
}

/** The URN of a descendant of `ancestor`, whose own type is the last of `types`. */
export function urnUnder(ancestor: string, types: readonly string[], name: string): string {
  const parsed = parseUrn(ancestor);
  const inherited = parsed.types[0] === STACK_TYPE ? [] : parsed.types;
  // Unlike a template, this does not keep its parts alive.
  return [parsed.root, [...inherited, ...types].join("$"), name].join("::");
}

export function stackUrn(project: string, stack: string): string {
  return `urn:pulumi:${stack}::${project}::${STACK_TYPE}::${project}-${stack}`;
}

export function withName(urn: string, name: string): string {
  const { root, types } = parseUrn(urn);
  return `${root}::${types.join("$")}::${name}`;
}
