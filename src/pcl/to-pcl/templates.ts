// Templates. The code generators of other languages have no directives, so those become expressions.
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { hasErrors } from "../../syntax/diagnostic.ts";
import { parseTemplate } from "../../syntax/parse.ts";
import type { Call, Expression, Template, TemplatePart } from "../../syntax/tree.ts";
import { attributeOf, closeLoop } from "./access.ts";
import { type Code, callCode, conditionalCode, literalOf, stringCode, templateCode, withHeredoc } from "./code.ts";
import { bindLoop, convert } from "./expressions.ts";
import type { Scope } from "./scope.ts";

export function convertTemplate({ parts, form }: Template, scope: Scope, place: Shape | undefined): Code {
  const [only] = parts;
  if (parts.length === 1 && only?.kind === "interpolation") return convert(only.expression, scope, place);
  const code = convertParts(parts, scope);
  return form === "quoted" ? code : withHeredoc(code);
}

function convertParts(parts: readonly TemplatePart[], scope: Scope): Code {
  return templateCode(parts.map((part) => convertPart(part, scope)));
}

function convertPart(part: TemplatePart, scope: Scope): string | Code {
  switch (part.kind) {
    case "text":
      return part.text;
    case "interpolation":
      return convert(part.expression, scope);
    case "if": {
      const { condition, whenTrue, whenFalse } = part;
      return conditionalCode(convert(condition, scope), convertParts(whenTrue, scope), convertParts(whenFalse, scope));
    }
    case "for": {
      const loop = bindLoop(part, scope);
      const texts = closeLoop(loop, { value: convertParts(part.body, loop.scope) });
      return callCode("join", [stringCode(""), texts], STRING_SHAPE);
    }
  }
}

/** `templatefile`, with the file's text in its place. Undefined unless the file and the variables' names are known. */
export function inlineTemplateFile(
  { range }: Call,
  [path, variables]: readonly Code[],
  scope: Scope,
): Code | undefined {
  const name = path && literalOf(path);
  // A template that includes another may include itself.
  const isInTemplate = scope.module.program.commentsOf(range.file) === undefined;
  if (name === undefined || variables?.shape.kind !== "object" || isInTemplate) return undefined;
  const template = readTemplate(name, scope);
  const symbols = new Map(
    Array.from(variables.shape.properties.keys(), (key) => [key, attributeOf(variables, key, scope)]),
  );
  return template && convert(template, { ...scope, symbols });
}

function readTemplate(written: string, { module }: Scope): Expression | undefined {
  const root = module.program.checked.root.tree.module.directory;
  const isOwn = written.startsWith(`${module.path}/`);
  const path = isOwn
    ? resolve(module.graph.tree.module.directory, written.slice(module.path.length + 1))
    : resolve(root, written);
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch {
    return undefined;
  }
  const { file } = decodeSource(bytes, relative(root, path), path);
  const parsed = file && parseTemplate(file);
  return parsed && !hasErrors(parsed.diagnostics) ? parsed.expression : undefined;
}
