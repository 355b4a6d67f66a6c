// Values to `google.protobuf.Struct`, with no tree in between. A `Writer` goes backwards, and so does this.
import { MAX_MESSAGE_BYTES } from "../../proto/framing.ts";
import { FIXED64, VARINT, Writer } from "../../proto/writer.ts";
import { isResourceReference } from "../schema/reference.ts";
import { stringValue, TRUE, tupleValue } from "../values/build.ts";
import { sizeOf } from "../values/inspect.ts";
import { isSecret, type Origin, type ResourceIdentity, resourcesIn } from "../values/marks.ts";
import { toDouble } from "../values/number.ts";
import type { CapsuleValue, Value } from "../values/value.ts";
import { bytesOf, isByteString } from "./byte-string.ts";
import { EngineError, type Properties } from "./monitor.ts";
import { SIGNATURE_KEY, Signature, standsForUnknown, UNKNOWN, ValueField } from "./signatures.ts";
import { fixedHashOf } from "./unchanging.ts";

/**
 * - `plain`: a value that the engine would misread is an `EngineError`.
 * - `outputValues`: the same, and each part that has an origin says so on the wire.
 * - `record`: for values that nothing reads back, such as a module's. What the engine would misread is altered.
 */
export type Encoding = "plain" | "outputValues" | "record";

/** A null or a bool in a list takes no more. */
const LEAST_VALUE_BYTES = 4;

export function encodeProperties(properties: Properties, encoding: Encoding = "plain"): Uint8Array {
  const encoder = new Encoder("", encoding);
  for (const [name, value] of properties) encoder.property(name, value);
  return encoder.writer.finish();
}

/** Encodes a value as a `google.protobuf.Value`. `name` is what an error calls it. */
export function encodeValue(name: string, value: Value): Uint8Array {
  const encoder = new Encoder(name, "plain");
  encoder.value(value);
  return encoder.writer.finish();
}

class Encoder {
  readonly writer = new Writer();
  /** Errors name only the top-level property, since keys further in may be secret. */
  private name: string;
  private readonly encoding: Encoding;
  private withinSecret = false;

  constructor(name: string, encoding: Encoding) {
    this.name = name;
    this.encoding = encoding;
  }

  property(name: string, value: Value): void {
    this.name = name;
    this.entry(name, value);
  }

  value(value: Value): void {
    const { marks } = value;
    const secret = isSecret(marks) && !this.withinSecret;
    const origin = this.encoding === "outputValues" && !isResourceReference(value) ? marks?.origin : undefined;
    if (origin !== undefined) this.output(value, secret, origin);
    else if (secret) this.secret(value);
    else this.content(value);
  }

  private tooLarge(): EngineError {
    const limit = `Pulumi's limit of ${MAX_MESSAGE_BYTES / 2 ** 20} MiB for one message`;
    return new EngineError(`The value of "${this.name}" goes over ${limit}.`, false);
  }

  private secret(value: Value): void {
    const mark = this.writer.length;
    this.wrappedEntry(value, true);
    this.endSpecial(Signature.secret, mark);
  }

  private output(value: Value, secret: boolean, origin: Origin): void {
    const mark = this.writer.length;
    const urns = new Set(Array.from(resourcesIn(origin), ({ urn }) => urn));
    if (value.kind !== "unknown") this.wrappedEntry(value, secret);
    if (secret) this.entry("secret", TRUE);
    this.entry("dependencies", tupleValue(Array.from(urns, (urn) => stringValue(urn))));
    this.endSpecial(Signature.output, mark);
  }

  private wrappedEntry(value: Value, secret: boolean): void {
    const { withinSecret } = this;
    const mark = this.writer.length;
    this.withinSecret ||= secret;
    this.content(value);
    this.withinSecret = withinSecret;
    this.endEntry("value", mark);
  }

  private content(value: Value): void {
    const { writer } = this;
    const mark = writer.length;
    // A value that shares its parts can be far larger written out than the memory that it takes.
    if (mark + LEAST_VALUE_BYTES * sizeOf(value) > MAX_MESSAGE_BYTES) throw this.tooLarge();
    switch (value.kind) {
      case "null":
        writer.varint(0);
        writer.tag(ValueField.null, VARINT);
        break;
      case "unknown":
        writer.string(ValueField.string, UNKNOWN);
        break;
      case "bool":
        writer.varint(value.value ? 1 : 0);
        writer.tag(ValueField.bool, VARINT);
        break;
      case "number":
        this.number(toDouble(value.value));
        break;
      case "string":
        this.string(value.value);
        break;
      case "capsule":
        this.capsule(value);
        break;
      case "map":
      case "object":
        if (isResourceReference(value)) {
          this.reference(value.resource);
          break;
        }
        for (const [key, item] of value.entries) this.entry(key, item);
        writer.delimit(ValueField.struct, mark);
        break;
      default:
        for (let index = value.items.length - 1; index >= 0; index--) {
          const itemMark = writer.length;
          this.value(value.items[index] as Value);
          writer.delimit(1, itemMark);
        }
        writer.delimit(ValueField.list, mark);
    }
  }

  private number(double: number): void {
    if (!Number.isFinite(double)) {
      this.mustAlter("holds a number too large for Pulumi, which stores 64-bit floats");
      this.string(String(double));
      return;
    }
    this.writer.double(double);
    this.writer.tag(ValueField.number, FIXED64);
  }

  private string(text: string): void {
    if (standsForUnknown(text)) {
      this.mustAlter("holds one of the UUIDs that Pulumi reserves for unknown values");
      this.string(`${text}_`);
      return;
    }
    if (!isByteString(text)) {
      this.writer.string(ValueField.string, text);
      return;
    }
    const mark = this.writer.length;
    this.textEntry("value", bytesOf(text).toString("base64"));
    this.endSpecial(Signature.bytes, mark);
  }

  private capsule({ type, content }: CapsuleValue): void {
    const mark = this.writer.length;
    if (content.from === "members") {
      for (const [name, member] of content.members) this.entry(name, member);
      this.writer.delimit(ValueField.struct, mark);
      this.endEntry("assets", mark);
    } else {
      this.textEntry(content.from, content.source);
    }
    const hash = fixedHashOf(content);
    if (hash !== undefined) this.textEntry("hash", hash);
    this.endSpecial(Signature[type.name], mark);
  }

  private reference({ urn, id, packageVersion }: ResourceIdentity): void {
    const mark = this.writer.length;
    this.textEntry("urn", urn);
    if (id !== undefined) this.textEntry("id", id);
    if (packageVersion) this.textEntry("packageVersion", packageVersion);
    this.endSpecial(Signature.resource, mark);
  }

  private entry(key: string, value: Value): void {
    const reserved = key === SIGNATURE_KEY;
    if (reserved) this.mustAlter(`has the key "${key}", which Pulumi reserves. Rename the key, or use jsonencode`);
    const mark = this.writer.length;
    this.value(value);
    this.endEntry(reserved ? `${key}_` : key, mark);
  }

  private textEntry(key: string, text: string): void {
    const mark = this.writer.length;
    this.writer.string(ValueField.string, text);
    this.endEntry(key, mark);
  }

  /** Makes a Struct entry of the Value written since `mark`. */
  private endEntry(key: string, mark: number): void {
    this.writer.delimit(2, mark);
    this.writer.string(1, key);
    this.writer.delimit(1, mark);
  }

  /** Makes a Value of the entries written since `mark`. */
  private endSpecial(signature: string, mark: number): void {
    this.textEntry(SIGNATURE_KEY, signature);
    this.writer.delimit(ValueField.struct, mark);
  }

  private mustAlter(reason: string): void {
    if (this.encoding !== "record") throw new EngineError(`The value of "${this.name}" ${reason}.`, false);
  }
}
