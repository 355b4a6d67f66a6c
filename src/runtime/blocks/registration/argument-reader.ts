import type { LocatedPath, PropertyPaths } from "../../../config/model.ts";
import { parsePropertyPath } from "../../../config/property-paths.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Scope } from "../../../eval/scope.ts";
import { type Diagnostic, error } from "../../../syntax/diagnostic.ts";
import type { Expression } from "../../../syntax/tree.ts";
import { tryConvert } from "../../../values/convert.ts";
import { isMapping, isSequence, isWhollyKnown } from "../../../values/inspect.ts";
import { deepMarks } from "../../../values/marking.ts";
import { isSecret, type ResourceIdentity } from "../../../values/marks.ts";
import { BOOL, listType, mapType, STRING, type Type } from "../../../values/type.ts";
import { describeType } from "../../../values/type-name.ts";
import type { Value } from "../../../values/value.ts";
import { identityIn } from "../../core/resource-value.ts";
import type { Run } from "../../core/run.ts";

const DURATION = /^(?:0|(?:(?:\d+\.?\d*|\.\d+)(?:ns|us|µs|ms|s|m|h))+)$/;

/**
 * Evaluates the arguments that steer the engine. One that is absent or null gives undefined. So does one that is
 * unknown before an update; in the update itself, that is an error.
 */
export class ArgumentReader {
  readonly diagnostics: Diagnostic[];
  readonly #scope: Scope;
  readonly #mustKnow: boolean;

  constructor(run: Run, scope: Scope, diagnostics: Diagnostic[]) {
    this.diagnostics = diagnostics;
    this.#scope = scope;
    this.#mustKnow = run.pass === "deploy" && !run.settings.preview;
  }

  value(expression: Expression): Value {
    return evaluate(expression, this.#scope, this.diagnostics);
  }

  reject(name: string, expression: Expression, detail: string, hint?: string): undefined {
    this.diagnostics.push(error(`Invalid ${name} argument`, detail, expression.range, hint));
    return undefined;
  }

  bool(name: string, expression: Expression | undefined): boolean | undefined {
    const value = this.#converted(name, expression, BOOL);
    return value?.kind === "bool" ? value.value : undefined;
  }

  text(name: string, expression: Expression | undefined): string | undefined {
    const value = this.plain(name, expression, STRING);
    return value?.kind === "string" ? value.value : undefined;
  }

  /** A Go duration. As in Terraform it may be sensitive, though the engine stores it in the clear. */
  duration(name: string, expression: Expression | undefined): string | undefined {
    const value = this.#converted(name, expression, STRING);
    if (!expression || value?.kind !== "string") return undefined;
    if (value.marks?.ephemeral) return this.reject(name, expression, `${name} is stored, so it cannot be ephemeral.`);
    if (DURATION.test(value.value)) return value.value;
    const shown = value.marks?.sensitive ? "The sensitive value" : `"${value.value}"`;
    return this.reject(name, expression, `${shown} is not a duration.`, 'Write it as "30s", "10m" or "1h30m".');
  }

  textMap(name: string, expression: Expression | undefined): Map<string, string> | undefined {
    const value = this.plain(name, expression, mapType(STRING));
    if (!value || !isMapping(value)) return undefined;
    return new Map([...value.entries].flatMap(([key, item]) => (item.kind === "string" ? [[key, item.value]] : [])));
  }

  /** A wholly known value that may be stored and shown. */
  plain(name: string, expression: Expression | undefined, type: Type): Value | undefined {
    const value = this.#converted(name, expression, type);
    const marks = value && deepMarks(value);
    if (!expression || !marks || !isSecret(marks)) return value;
    const hint = marks.ephemeral ? undefined : "If it is safe to show, use nonsensitive().";
    return this.reject(name, expression, `${name} is stored in the clear, so it cannot be secret.`, hint);
  }

  resource(name: string, expression: Expression | undefined): ResourceIdentity | undefined {
    if (!expression) return undefined;
    const value = this.value(expression);
    if (value.kind === "null" || this.#isUnknown(name, expression, value.kind === "unknown")) return undefined;
    const hint = "Name the resource itself, not one of its attributes, and one instance if it has several.";
    return identityIn(value) ?? this.reject(name, expression, `${name} takes a resource or a module.`, hint);
  }

  /** The resources in a value, which may hold them in lists and maps. */
  resources(name: string, expression: Expression | undefined): ResourceIdentity[] {
    if (!expression) return [];
    const found: ResourceIdentity[] = [];
    const values = [this.value(expression)];
    for (const value of values) {
      const identity = identityIn(value);
      if (identity) found.push(identity);
      else if (isSequence(value)) for (const item of value.items) values.push(item);
      else if (isMapping(value)) for (const item of value.entries.values()) values.push(item);
      else if (value.kind !== "null" && !this.#isUnknown(name, expression, value.kind === "unknown")) {
        this.reject(name, expression, `${name} takes resources, not ${describeType(value.type)}.`);
        break;
      }
    }
    return found;
  }

  paths(name: string, paths: PropertyPaths | undefined): "all" | readonly LocatedPath[] {
    if (paths?.kind !== "computed") return paths?.kind === "all" ? "all" : (paths?.paths ?? []);
    const { expression } = paths;
    const list = this.plain(name, expression, listType(STRING));
    const texts = list && isSequence(list) ? list.items.filter((item) => item.kind === "string") : [];
    return texts.flatMap(({ value: text }) => {
      const path = parsePropertyPath(text);
      if (path) return [{ value: path, range: expression.range }];
      this.reject(name, expression, `"${text}" is not the path of an attribute.`, 'Write paths such as tags["Name"].');
      return [];
    });
  }

  #converted(name: string, expression: Expression | undefined, type: Type): Value | undefined {
    if (!expression) return undefined;
    const given = this.value(expression);
    const value = tryConvert(given, type);
    if (!value) {
      return this.reject(name, expression, `${name} takes ${describeType(type)}, not ${describeType(given.type)}.`);
    }
    return value.kind === "null" || this.#isUnknown(name, expression, !isWhollyKnown(value)) ? undefined : value;
  }

  #isUnknown(name: string, expression: Expression, isUnknown: boolean): boolean {
    // After an error of its own, an expression is unknown too.
    if (isUnknown && this.#mustKnow && this.diagnostics.length === 0) {
      const detail = `${name} depends on a resource that this run does not create.`;
      this.reject(name, expression, detail, "Add that resource to the targets.");
    }
    return isUnknown;
  }
}
