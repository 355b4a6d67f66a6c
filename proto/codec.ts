// The vocabulary of generated/: messages as plain objects, described by tables.
import { Reader } from "./reader.ts";
import { DELIMITED, FIXED64, VARINT, type WireType, Writer } from "./writer.ts";

/** A protobuf type, which is read as `Out` and written from `In`. Neither method handles a tag or a length. */
export interface Codec<Out = unknown, In = Out> {
  readonly wireType: WireType;
  zero(): Out;
  /** `end` matters only to a delimited type. */
  read(reader: Reader, end: number): Out;
  write(writer: Writer, value: In): void;
}

/** A message as it is read. Every field is there, but for messages and those that the protocol lets be absent. */
export type Received<C extends Codec> = ReturnType<C["read"]>;
/** A message as it is written. Any field may be left out. */
export type Sent<C extends Codec> = Parameters<C["write"]>[1];

export function encode<C extends Codec>(codec: C, value: Sent<C>): Buffer {
  const writer = new Writer();
  codec.write(writer, value);
  return writer.finish();
}

export function decode<C extends Codec>(codec: C, data: Uint8Array): Received<C> {
  return codec.read(new Reader(data), data.length) as Received<C>;
}

export const string: Codec<string> = {
  wireType: DELIMITED,
  zero: () => "",
  read: (reader, end) => reader.utf8Until(end),
  write: (writer, value) => writer.utf8(value),
};

export const bytes: Codec<Uint8Array> = {
  wireType: DELIMITED,
  zero: () => Buffer.alloc(0),
  read: (reader, end) => reader.bytesUntil(end),
  write: (writer, value) => writer.bytes(value),
};

/** A `google.protobuf.Struct` or `Value`, still encoded. The engine layer reads and writes these. */
export const struct: Codec<Uint8Array> = bytes;

export const bool: Codec<boolean> = {
  wireType: VARINT,
  zero: () => false,
  read: (reader) => reader.varint() !== 0,
  write: (writer, value) => writer.varint(value ? 1 : 0),
};

export const integer: Codec<number> = {
  wireType: VARINT,
  zero: () => 0,
  read: (reader) => reader.varint(),
  write: (writer, value) => writer.varint(value),
};

export const double: Codec<number> = {
  wireType: FIXED64,
  zero: () => 0,
  read: (reader) => reader.double(),
  write: (writer, value) => writer.double(value),
};

/** The codec of a protobuf enum. A number that has no name here, as a newer peer may send, reads as `UNRECOGNIZED`. */
export function enumeration<Name extends string>(numbers: Record<Name, number>): Codec<Name | "UNRECOGNIZED", Name> {
  const names = new Map(Object.entries(numbers).map(([name, number]) => [number, name as Name]));
  return {
    wireType: VARINT,
    zero: () => names.get(0) ?? "UNRECOGNIZED",
    read: (reader) => names.get(reader.varint()) ?? "UNRECOGNIZED",
    write: (writer, name) => writer.varint(numbers[name]),
  };
}

export interface Field<Out = unknown, In = Out> {
  readonly number: number;
  absent(): Out;
  /** Reads one occurrence, whose tag has been read, on top of the earlier ones. */
  merge(reader: Reader, tag: number, earlier: Out): Out;
  write(writer: Writer, value: In): void;
}

export function field<Out, In>(number: number, codec: Codec<Out, In>): Field<Out, In> {
  return {
    number,
    absent: codec.zero,
    merge: (reader) => readOne(reader, codec),
    write: (writer, value) => writeOne(writer, number, codec, value),
  };
}

export function optional<Out, In>(number: number, codec: Codec<Out, In>): Field<Out | undefined, In> {
  return { ...field(number, codec), absent: () => undefined };
}

export function repeated<Out, In>(number: number, codec: Codec<Out, In>): Field<Out[], readonly In[]> {
  return {
    number,
    absent: () => [],
    merge(reader, tag, items) {
      const packed = (tag & 7) !== codec.wireType;
      if (packed) for (const end = reader.delimited(); reader.isBefore(end); ) items.push(codec.read(reader, end));
      else items.push(readOne(reader, codec));
      return items;
    },
    write(writer, items) {
      for (let index = items.length - 1; index >= 0; index--) writeOne(writer, number, codec, items[index] as In);
    },
  };
}

export function map<Out, In>(number: number, codec: Codec<Out, In>): Field<Map<string, Out>, ReadonlyMap<string, In>> {
  const entry = message({ key: field(1, string), value: field(2, codec) });
  return {
    number,
    absent: () => new Map(),
    merge(reader, _tag, entries) {
      const { key, value } = readOne(reader, entry);
      return entries.set(key, value);
    },
    write(writer, entries) {
      for (const [key, value] of entries) writeOne(writer, number, entry, { key, value });
    },
  };
}

type Fields = Readonly<Record<string, Field>>;

export type Message<F extends Fields> = Codec<
  { readonly [Name in keyof F]: ReturnType<F[Name]["absent"]> },
  { readonly [Name in keyof F]?: Parameters<F[Name]["write"]>[1] }
>;

export function message<F extends Fields>(fields: F): Message<F> {
  const all = Object.entries(fields).map(([name, field]) => ({ name, field }));
  const byNumber = new Map(all.map((entry) => [entry.field.number, entry]));

  function zero(): Record<string, unknown> {
    const value: Record<string, unknown> = {};
    for (const { name, field } of all) value[name] = field.absent();
    return value;
  }

  function read(reader: Reader, end: number): Record<string, unknown> {
    const value = zero();
    while (reader.isBefore(end)) {
      const tag = reader.varint();
      const known = byNumber.get(tag >>> 3);
      if (known) value[known.name] = known.field.merge(reader, tag, value[known.name]);
      else reader.skip(tag);
    }
    return value;
  }

  function write(writer: Writer, value: Record<string, unknown>): void {
    for (const name in value) {
      const item = value[name];
      if (item !== undefined) fields[name]?.write(writer, item);
    }
  }

  return { wireType: DELIMITED, zero, read, write } as Message<F>;
}

export const Empty = message({});

function readOne<Out, In>(reader: Reader, codec: Codec<Out, In>): Out {
  return codec.read(reader, codec.wireType === DELIMITED ? reader.delimited() : 0);
}

function writeOne<Out, In>(writer: Writer, number: number, codec: Codec<Out, In>, value: In): void {
  const mark = writer.length;
  codec.write(writer, value);
  if (codec.wireType === DELIMITED) writer.delimit(number, mark);
  else writer.tag(number, codec.wireType);
}
