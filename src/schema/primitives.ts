import type { Environment } from "../sources/home.ts";
import { didYouMean } from "../syntax/suggest.ts";
import { boolValue, numberValue, stringValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isInteger, type Num, toBigInt, toDouble, toSafeInteger } from "../values/number.ts";
import type { Value } from "../values/value.ts";
import type { Primitive, PrimitiveShape, Property } from "./shape.ts";
import { typeOfShape } from "./shape-type.ts";
import { primitiveOf } from "./unions.ts";

export function primitiveValue(primitive: Primitive): Value {
  if (typeof primitive === "string") return stringValue(primitive);
  return typeof primitive === "number" ? numberValue(primitive) : boolValue(primitive);
}

/** What is wrong with a value that has the shape's type, as the end of a sentence. It never quotes the value. */
export function complaintAbout(value: Value, shape: PrimitiveShape): { text: string; hint?: string } | undefined {
  if (value.kind === "number" && shape.kind === "integer" && !isInteger(value.value)) {
    return { text: "must be a whole number" };
  }
  if (value.kind === "number" && !survivesAsDouble(value.value)) {
    return { text: "is too large to reach the provider unchanged, since Pulumi's numbers are 64-bit floats" };
  }
  const primitive = primitiveOf(value);
  if (!shape.allowed || primitive === undefined || shape.allowed.includes(primitive)) return undefined;
  const shown = shape.allowed.slice(0, 12).map((choice) => JSON.stringify(choice));
  const others = shape.allowed.length - shown.length;
  return {
    text: `must be one of ${shown.join(", ")}${others > 0 ? ` and ${others} more` : ""}`,
    hint: value.marks?.sensitive ? undefined : didYouMean(String(primitive), shape.allowed.map(String)),
  };
}

/** A fraction is expected to be rounded. An integer, which may be an ID, is not. */
function survivesAsDouble(number: Num): boolean {
  if (toSafeInteger(number) !== undefined) return true;
  const double = toDouble(number);
  if (!Number.isFinite(double)) return false;
  const integer = toBigInt(number);
  return integer === undefined || integer === BigInt(double) || integer === toBigInt(numberValue(double).value);
}

/** What a property that is not set is given: its constant, the first variable that is set, or its default. */
export function defaultOf(property: Property, environment: Environment): Value | undefined {
  if (property.constant !== undefined) return primitiveValue(property.constant);
  for (const name of property.defaultVariables ?? []) {
    const text = environment[name];
    const value = text ? tryConvert(stringValue(asBool(text, property)), typeOfShape(property.shape)) : undefined;
    if (value) return value;
  }
  return property.default === undefined ? undefined : primitiveValue(property.default);
}

/** Pulumi's SDKs take more spellings of a bool from the environment than HCL does. */
function asBool(text: string, { shape }: Property): string {
  if (shape.kind !== "bool") return text;
  return /^(t|true)$/i.test(text) ? "true" : text.replace(/^(f|false)$/i, "false");
}
