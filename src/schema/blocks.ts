import { camelCase } from "./names.ts";
import { pluralOf } from "./plural.ts";
import { lazyObjectShape, type ObjectShape, type Property, propertiesByPulumiName, type Shape } from "./shape.ts";

/** How nested blocks of one name make up an argument. */
export interface BlockForm {
  /** `keyed` blocks have one label each, and make a map. */
  readonly nesting: "one" | "many" | "keyed";
  readonly content: ObjectShape;
}

/**
 * The property that blocks of this name set.
 * Where Terraform's name for a list of blocks is not known for sure, the singular and the plural both do.
 */
export function propertyOfBlock(name: string, shape: ObjectShape): Property | undefined {
  const { properties } = shape;
  if (properties.has(name) || !shape.isPartlyMapped) return properties.get(name);
  return properties.get(pluralOf(name)) ?? propertiesByPulumiName(shape).get(camelCase(name));
}

const forms = new WeakMap<Shape, BlockForm | undefined>();

/** How a value of this shape is written as nested blocks. Undefined if it cannot be. */
export function blockFormOf(shape: Shape): BlockForm | undefined {
  if (!forms.has(shape)) forms.set(shape, findForm(shape));
  return forms.get(shape);
}

function findForm(shape: Shape): BlockForm | undefined {
  switch (shape.kind) {
    case "object":
      return { nesting: "one", content: shape };
    case "single":
    case "list":
    case "set":
    case "map": {
      const inner = blockFormOf(shape.element);
      const nesting = shape.kind === "single" ? "one" : shape.kind === "map" ? "keyed" : "many";
      return inner?.nesting === "one" ? { ...inner, nesting } : undefined;
    }
    case "union": {
      const all = shape.members.flatMap((member) => blockFormOf(member) ?? []);
      const nesting = all.some((form) => form.nesting === "many") ? "many" : all[0]?.nesting;
      const [first, ...others] = all.filter((form) => form.nesting === nesting);
      if (!first || others.length === 0) return first;
      return { nesting: first.nesting, content: merged([first, ...others].map(({ content }) => content)) };
    }
    default:
      return undefined;
  }
}

function merged(objects: readonly ObjectShape[]): ObjectShape {
  return lazyObjectShape(() => {
    const properties = new Map<string, Property>();
    for (const { name, pulumiName, shape } of objects.flatMap((object) => [...object.properties.values()])) {
      const earlier = properties.get(name)?.shape;
      const members = [earlier ?? [], shape].flat().flatMap((each) => (each.kind === "union" ? each.members : [each]));
      properties.set(name, { name, pulumiName, shape: { kind: "union", members } });
    }
    return properties.values();
  });
}
