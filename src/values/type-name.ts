import type { Type } from "./type.ts";
import { isCollectionType, sortedAttributes } from "./type-relations.ts";

/** A type's name for a sentence: "string", "list of object". */
export function typeName(type: Type): string {
  if (isCollectionType(type)) return `${type.kind} of ${typeName(type.element)}`;
  return type.kind === "capsule" ? type.name : type.kind;
}

/** A type's name for a sentence, with its article: "a string", "an object", "a list of any type". */
export function describeType(type: Type): string {
  if (type.kind === "dynamic") return "a value of any type";
  const name = typeName(type).replace("dynamic", "any type");
  return `${/^[aeiou]/.test(name) ? "an" : "a"} ${name}`;
}

/** A type as a constraint is written, on one line: `list(object({name = string, port = optional(number)}))`. */
export function typeExpression(type: Type): string {
  if (isCollectionType(type)) return `${type.kind}(${typeExpression(type.element)})`;
  if (type.kind === "tuple") return `tuple([${type.elements.map(typeExpression).join(", ")}])`;
  if (type.kind !== "object") return type.kind === "dynamic" ? "any" : typeName(type);
  const attributes = sortedAttributes(type).map(([name, member]) => {
    const key = /^[\p{ID_Start}_][\p{ID_Continue}-]*$/u.test(name) ? name : JSON.stringify(name);
    return `${key} = ${type.optional?.has(name) ? `optional(${typeExpression(member)})` : typeExpression(member)}`;
  });
  return `object({${attributes.join(", ")}})`;
}
