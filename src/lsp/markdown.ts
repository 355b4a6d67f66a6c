import type { MarkupContent } from "vscode-languageserver";
import type { Shape } from "../schema/shape.ts";
import { typeOfShape } from "../schema/shape-type.ts";
import type { Type } from "../values/type.ts";
import { typeExpression, typeName } from "../values/type-name.ts";
import type { Member } from "./cursor/members.ts";
import { alternativesOf } from "./cursor/types.ts";

const LONGEST_TYPE = 120;
const LONGEST_TEXT = 4000;

export function markdown(...paragraphs: readonly (string | undefined | false)[]): MarkupContent | undefined {
  const value = paragraphs.filter(Boolean).join("\n\n");
  return value === "" ? undefined : { kind: "markdown", value };
}

export function codeBlock(code: string): string {
  const shown = shortened(code);
  const fence = "`".repeat(Math.max(2, ...Array.from(shown.matchAll(/`+/g), ([run]) => run.length)) + 1);
  return `${fence}hcl\n${shown}\n${fence}`;
}

/** A Pulumi schema's description goes on with examples in other languages, and spells each name for each of those. */
export function prose(description: string | undefined): string | undefined {
  const [start] = description?.split(/^(?:#+ Example|\{\{% examples|<!--Start PulumiCodeChooser)/m, 1) ?? [];
  return start && shortened(start.replace(/<span pulumi-lang-[^>]*>(.*?)<\/span>/g, "$1").trim());
}

function shortened(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()}…` : text;
}

export function typeText(type: Type): string {
  const whole = typeExpression(type);
  return whole.length > LONGEST_TYPE ? typeName(type) : whole;
}

export function allowedValues(shape: Shape | undefined): (string | number | boolean)[] {
  return (shape ? alternativesOf(shape) : []).flatMap((each) => ("allowed" in each && each.allowed) || []);
}

/** `string, required`. */
export function summaryOf({ labels, shape, required, secret }: Member): string {
  const kind = labels ? "block" : shape && typeText(typeOfShape(shape));
  return [kind, required && "required", secret && "sensitive"].filter(Boolean).join(", ");
}

export function detailsOf({ description, deprecated, shape }: Member): (string | undefined | false)[] {
  const allowed = allowedValues(shape).map((value) => `\`${JSON.stringify(value)}\``);
  return [
    prose(description),
    allowed.length > 0 && shortened(`One of ${allowed.join(", ")}.`),
    deprecated !== undefined && `Deprecated: ${deprecated}`,
  ];
}
