import type { Diagnostic } from "./diagnostic.ts";
import { parseJson } from "./json-parser.ts";
import { type ParsedExpression, readExpression, readNativeFile, readTemplate } from "./parse-input.ts";
import type { Range, SourceFile } from "./source.ts";
import { inputOf } from "./token.ts";
import type { Body } from "./tree.ts";

export type { ParsedExpression };

export interface ParsedFile {
  /** After a syntax error, it holds what could still be read. */
  readonly body: Body;
  readonly diagnostics: readonly Diagnostic[];
  /** In source order. Each covers its `#`, `//` or `/*` marks, but not the line break that ends it. */
  readonly comments: readonly Range[];
}

export function isJsonFile(name: string): boolean {
  return name.toLowerCase().endsWith(".json");
}

export function parseFile(file: SourceFile): ParsedFile {
  return isJsonFile(file.name) ? { ...parseJson(file), comments: [] } : readNativeFile(inputOf(file));
}

/** Reads the whole text as one expression of the native syntax, in which line breaks mean nothing. */
export function parseExpression(file: SourceFile): ParsedExpression {
  return readExpression(inputOf(file));
}

/** Reads the whole text as a template, as `templatefile` does. */
export function parseTemplate(file: SourceFile): ParsedExpression {
  return readTemplate(inputOf(file));
}
