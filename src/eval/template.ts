import type { Range } from "../syntax/source.ts";
import type { Template, TemplateFor, TemplatePart } from "../syntax/tree.ts";
import { stringValue, unknownValue } from "../values/build.ts";
import { MAX_STRING_LENGTH } from "../values/limits.ts";
import { withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import { reserveMemory } from "../values/memory.ts";
import { refine, safePrefix } from "../values/refinement.ts";
import { STRING } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { choice } from "./conditional.ts";
import { constantEvaluator, type Evaluator, LimitReached, withOriginOf } from "./frame.ts";
import { Loop } from "./loop.ts";
import { type Operand, readOperand } from "./operand.ts";

/** Terraform remembers no more than this of the known start of an unknown string. */
const MAX_PREFIX_BYTES = 128;

export function compileTemplate({ parts, range }: Template, compiler: Compiler): Evaluator {
  const [first] = parts;
  if (parts.length === 1 && first?.kind === "interpolation") return compiler.compile(first.expression);
  return compileParts(parts, range, compiler);
}

/** Always gives a string. */
function compileParts(parts: readonly TemplatePart[], range: Range, compiler: Compiler): Evaluator {
  const texts = parts.map((part) => (part.kind === "text" ? part.text : undefined));
  if (!texts.includes(undefined)) return constantEvaluator(stringValue(texts.join("")));
  const pieces = parts.map((part) => ({ evaluator: compilePart(part, compiler), operand: textOperand(part) }));
  return (frame) => {
    let text = "";
    let isKnown = true;
    let marks: Marks | undefined;
    for (const { evaluator, operand } of pieces) {
      const given = evaluator(frame);
      marks = joinMarks(marks, given.marks);
      if (given.kind === "unknown") isKnown = false;
      const piece = given.kind === "unknown" ? given : readOperand(frame, given, operand);
      if (isKnown && piece?.kind === "string") text = joined(text, piece.value, range);
    }
    return withMarks(isKnown ? textValue(text) : unknownStartingWith(text), marks);
  };
}

function textOperand(part: TemplatePart): Operand {
  const { range } = part.kind === "interpolation" ? part.expression : part;
  return { type: STRING, range, summary: "Invalid template value", role: "A value in a template" };
}

function joined(start: string, rest: string, range: Range): string {
  if (start.length + rest.length <= MAX_STRING_LENGTH) return start + rest;
  throw new LimitReached(`A string may have at most ${MAX_STRING_LENGTH.toLocaleString("en-US")} characters.`, range);
}

/** Until it is read, joined text only points at its pieces. */
function textValue(text: string): Value {
  reserveMemory(text.length);
  return stringValue(text);
}

function unknownStartingWith(text: string): Value {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MAX_PREFIX_BYTES));
  return refine(unknownValue(STRING), { notNull: true, prefix: safePrefix(text.slice(0, read)) });
}

function compilePart(part: TemplatePart, compiler: Compiler): Evaluator {
  switch (part.kind) {
    case "text":
      return constantEvaluator(stringValue(part.text));
    case "interpolation":
      return compiler.compile(part.expression);
    case "if": {
      const whenTrue = compileParts(part.whenTrue, part.range, compiler);
      const whenFalse = compileParts(part.whenFalse, part.range, compiler);
      return choice(compiler, part.condition, whenTrue, whenFalse, part.range);
    }
    case "for":
      return compileRepetition(part, compiler);
  }
}

function compileRepetition(part: TemplateFor, compiler: Compiler): Evaluator {
  const loop = new Loop(part, compiler);
  const body = compileParts(part.body, part.range, loop.inside);
  return (frame) => {
    const collection = loop.collection(frame);
    if (collection.kind === "unknown") return withOriginOf(unknownValue(STRING), collection);
    let text: string | undefined = "";
    let marks = collection.marks;
    loop.run(frame, collection, () => {
      const piece = body(frame);
      marks = joinMarks(marks, piece.marks);
      text = text !== undefined && piece.kind === "string" ? joined(text, piece.value, part.range) : undefined;
    });
    return withMarks(text === undefined ? unknownValue(STRING) : textValue(text), marks);
  };
}
