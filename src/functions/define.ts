import { listValue, stringValue } from "../values/build.ts";
import { type Num, toBigInt, toSafeInteger } from "../values/number.ts";
import { DYNAMIC, listType, NUMBER, STRING, setType, type Type } from "../values/type.ts";
import { describeType } from "../values/type-name.ts";
import type { ListValue, NumberValue, SetValue, StringValue, UnknownValue, Value } from "../values/value.ts";
import { type CallContext, type FunctionDefinition, FunctionError, type Parameter } from "./function.ts";

/** The functions of one topic, by name. */
export type Functions = Readonly<Record<string, FunctionDefinition>>;

/** A parameter whose argument reaches the body as a `V`. */
export interface TypedParameter<V extends Value> extends Parameter {
  /** Never set: it only carries `V`. */
  readonly argument?: V;
}

type Arguments<P extends readonly TypedParameter<Value>[]> = { [K in keyof P]: NonNullable<P[K]["argument"]> };
type PerhapsUnknown<A extends readonly Value[]> = { [K in keyof A]: A[K] | UnknownValue };

interface Specification<P extends readonly TypedParameter<Value>[], Rest extends Value>
  extends Pick<FunctionDefinition, "description" | "returns" | "neverNull"> {
  readonly parameters: P;
  readonly variadic?: TypedParameter<Rest>;
  resultType?(args: readonly [...PerhapsUnknown<Arguments<P>>, ...(NoInfer<Rest> | UnknownValue)[]]): Type;
  body(args: readonly [...Arguments<P>, ...NoInfer<Rest>[]], context: CallContext): Value;
}

/** Types a body's arguments by its parameters. `neverNull` is true unless given. */
export function define<const P extends readonly TypedParameter<Value>[], Rest extends Value = never>(
  specification: Specification<P, Rest>,
): FunctionDefinition {
  return { neverNull: true, ...specification } as unknown as FunctionDefinition;
}

type Allowances = Omit<Parameter, "name" | "type">;
type Marked = Pick<Parameter, "allowMarked">;

export const MARKED: Marked = { allowMarked: true };
export const UNKNOWN_OR_MARKED: Allowances = { allowUnknown: true, allowMarked: true };
export const UNKNOWN_OR_NULL: Allowances = { allowNull: true, allowUnknown: true, allowDynamicType: true };
export const AS_GIVEN: Allowances = { ...UNKNOWN_OR_NULL, allowMarked: true };

export const STRING_LIST = listType(STRING);

export function stringParameter(name: string, marked?: Marked): TypedParameter<StringValue> {
  return { name, type: STRING, ...marked };
}

/** A string parameter whose argument reaches the body even when it is unknown. */
export function pendingStringParameter(name: string, marked?: Marked): TypedParameter<StringValue | UnknownValue> {
  return { name, type: STRING, allowUnknown: true, ...marked };
}

export function numberParameter(name: string, marked?: Marked): TypedParameter<NumberValue> {
  return { name, type: NUMBER, ...marked };
}

export function listParameter(name: string, element: Type = DYNAMIC, marked?: Marked): TypedParameter<ListValue> {
  return { name, type: listType(element), ...marked };
}

export function setParameter(name: string): TypedParameter<SetValue> {
  return { name, type: setType(DYNAMIC) };
}

export function anyParameter(name: string, allowances?: Allowances): TypedParameter<Value> {
  return { name, type: DYNAMIC, ...allowances };
}

/** A function from strings to a string. */
export function textFunction(
  description: string,
  names: readonly string[],
  compute: (...texts: string[]) => string,
): FunctionDefinition {
  return {
    description,
    parameters: names.map((name) => stringParameter(name)),
    returns: STRING,
    neverNull: true,
    body: (args) => stringValue(compute(...args.map((argument) => (argument as StringValue).value))),
  };
}

export function stringList(texts: readonly string[]): ListValue {
  return listValue(STRING, texts.map(stringValue));
}

/** The items of a wholly known list of strings. */
export function textsOf(list: ListValue, position: number): string[] {
  return list.items.map((item, index) => {
    if (item.kind === "string") return item.value;
    throw new FunctionError(`Element ${index} of the list is null. Use compact() to leave out nulls.`, position);
  });
}

export function wholeNumber(number: Num, position: number): bigint {
  const integer = toBigInt(number);
  if (integer === undefined) throw new FunctionError("A whole number is required.", position);
  return integer;
}

/** Any 64-bit integer, as Terraform takes for an index or a count. Past 2^53 the result is the nearest double. */
export function machineInteger({ value }: NumberValue, position: number): number {
  const small = toSafeInteger(value);
  if (small !== undefined) return small;
  const integer = wholeNumber(value, position);
  if (BigInt.asIntN(64, integer) !== integer) throw new FunctionError("The number must fit in 64 bits.", position);
  return Number(integer);
}

export function wrongType(wanted: string, value: Value, position: number): FunctionError {
  return new FunctionError(`This must be ${wanted}, not ${describeType(value.type)}.`, position);
}
