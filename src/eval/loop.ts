import { error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { ForExpression, TemplateFor } from "../syntax/tree.ts";
import { countValue, stringValue } from "../values/build.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { isMappingType, isSequenceType } from "../values/type-relations.ts";
import type { MappingValue, SequenceValue, UnknownValue } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { type Evaluator, type Frame, UNKNOWN } from "./frame.ts";
import { describeValue } from "./operand.ts";

/** The head of a `for` expression or directive: its collection and its variables. */
export class Loop {
  /** Compiles what may use the loop's variables. */
  readonly inside: Compiler;
  readonly #collection: Evaluator;
  readonly #range: Range;
  readonly #keySlot: number | undefined;
  readonly #valueSlot: number;

  constructor({ keyName, valueName, collection }: ForExpression | TemplateFor, compiler: Compiler) {
    this.#collection = compiler.compile(collection);
    this.#range = collection.range;
    let inside = compiler;
    if (keyName !== undefined) {
      this.#keySlot = compiler.newSlot();
      inside = inside.binding(keyName, this.#keySlot);
    }
    this.#valueSlot = compiler.newSlot();
    this.inside = inside.binding(valueName, this.#valueSlot);
  }

  /** A collection, or an unknown when there is nothing to go through. */
  collection(frame: Frame): SequenceValue | MappingValue | UnknownValue {
    const value = this.#collection(frame);
    if (isSequence(value) || isMapping(value)) return value;
    const { type } = value;
    if (value.kind === "unknown" && (type.kind === "dynamic" || isSequenceType(type) || isMappingType(type)))
      return value;
    const hint =
      value.kind === "null"
        ? "Give an empty collection in its place, as in (x == null ? [] : x)."
        : "To loop over a single value, put it in brackets. To loop a number of times, use range().";
    const detail = `Only a list, set, tuple, map or object can be looped over, and this is ${describeValue(value)}.`;
    return frame.fail(() => error("Invalid collection in for", detail, this.#range, hint), value);
  }

  /** Calls `round` with the variables set to each element in turn. */
  run(frame: Frame, collection: SequenceValue | MappingValue, round: () => void): void {
    const { slots } = frame;
    const keySlot = this.#keySlot;
    const keys = isMapping(collection) && keySlot !== undefined ? collection.entries.keys() : undefined;
    frame.spend(isMapping(collection) ? collection.entries.size : collection.items.length, this.#range);
    frame.forEachMember(collection, (member, index) => {
      if (keySlot !== undefined) {
        if (keys !== undefined) slots[keySlot] = stringValue(keys.next().value ?? "");
        else slots[keySlot] = collection.kind === "set" ? member : countValue(index);
      }
      slots[this.#valueSlot] = member;
      round();
    });
  }

  /** Sets the variables to unknowns, for finding the mistakes that do not depend on them. */
  clear({ slots }: Frame): void {
    if (this.#keySlot !== undefined) slots[this.#keySlot] = UNKNOWN;
    slots[this.#valueSlot] = UNKNOWN;
  }
}
