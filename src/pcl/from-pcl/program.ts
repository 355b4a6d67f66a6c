// Reads PCL, which is HCL's syntax with other blocks.
import { posix } from "node:path";
import { childrenOf } from "../../syntax/children.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { parseFile } from "../../syntax/parse.ts";
import { placeOf, type SourceFile } from "../../syntax/source.ts";
import { asLiteralString } from "../../syntax/static.ts";
import type { Attribute, Block, Body, Expression, NativeBody } from "../../syntax/tree.ts";
import { Comments } from "./comments.ts";

/** The `.pp` files of a directory, which is given from the program's own. Their names start there too. */
export type ReadDirectory = (directory: string) => Promise<readonly SourceFile[]>;

/** One directory: the program, or the body of a component. */
export interface PclModule {
  readonly directory: string;
  readonly files: readonly PclFile[];
}

export interface PclFile {
  readonly source: SourceFile;
  readonly comments: Comments;
  /** In source order. */
  readonly declarations: readonly Declaration[];
}

export type Declaration = Local | BlockDeclaration;

export interface Local {
  readonly kind: "local";
  readonly name: string;
  readonly node: Attribute;
}

export interface BlockDeclaration {
  readonly kind: BlockKind;
  /** What expressions call it. */
  readonly name: string;
  /** What the engine calls it. */
  readonly logicalName: string;
  /** The label after the block's name: a type, a token, a component's source or a hook's kind. */
  readonly label: string | undefined;
  readonly node: Block;
  /** Without `__logicalName`. */
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly options: ReadonlyMap<string, Attribute>;
}

/** The least and the most labels of each block. */
const LABEL_COUNTS = {
  config: [1, 2],
  resource: [2, 2],
  read: [2, 2],
  component: [1, 2],
  output: [1, 2],
  hook: [2, 2],
  package: [0, 1],
  pulumi: [0, 0],
} as const;

type BlockKind = keyof typeof LABEL_COUNTS;

const LOGICAL_NAME = "__logicalName";

/** The program and its components, each after those that it uses. The program is last. */
export async function readProgram(read: ReadDirectory, diagnostics: Diagnostic[]): Promise<PclModule[]> {
  const modules = new Map<string, PclModule>();
  const visit = async (directory: string, callers: readonly string[]): Promise<void> => {
    const module = { directory, files: (await read(directory)).map((file) => readFile(file, diagnostics)) };
    checkNames(module, diagnostics);
    for (const declaration of declarationsOf(module)) {
      if (declaration.kind !== "component" || declaration.label === undefined) continue;
      const inner = directoryOf(module, declaration.label);
      const isCycle = inner === directory || callers.includes(inner);
      if (!isCycle && !modules.has(inner)) await visit(inner, [...callers, directory]);
      if (isCycle || modules.get(inner)?.files.length === 0) {
        const detail = isCycle ? "This component contains itself." : `There are no .pp files in ${inner}.`;
        diagnostics.push(error("Invalid component source", detail, declaration.node.headerRange));
      }
    }
    modules.set(directory, module);
  };
  await visit(".", []);
  return [...modules.values()];
}

export function directoryOf(module: PclModule, source: string): string {
  return posix.join(module.directory, source, ".");
}

export function declarationsOf(module: PclModule): Declaration[] {
  return module.files.flatMap((file) => file.declarations);
}

/** Whether expressions can name the declaration. They cannot name an output, a `package` block or a `pulumi` block. */
export function isReferable({ kind }: Declaration): boolean {
  return kind !== "output" && kind !== "package" && kind !== "pulumi";
}

export function literalOf(attribute: Pick<Attribute, "expression"> | undefined): string | undefined {
  return attribute && asLiteralString(attribute.expression);
}

export function attributesOf(body: Body): Map<string, Attribute> {
  return new Map(nativeBody(body).attributes.map((attribute) => [attribute.name, attribute]));
}

export function nestedBlock(block: Block, type: string): Block | undefined {
  return nativeBody(block.body).blocks.find((nested) => nested.type === type);
}

/** An expression and all that are inside it, but for the bare keys of objects. */
export function expressionsIn(root: Expression): Expression[] {
  const found = [root];
  for (const expression of found) {
    const keys = new Set(expression.kind === "object" ? expression.items.map(({ key }) => key) : []);
    for (const child of childrenOf(expression)) if (child.kind !== "identifier" || !keys.has(child)) found.push(child);
  }
  return found;
}

export function namesIn(root: Expression): string[] {
  return expressionsIn(root).flatMap((expression) => (expression.kind === "identifier" ? [expression.name] : []));
}

function nativeBody(body: Body): Pick<NativeBody, "attributes" | "blocks"> {
  return body.syntax === "native" ? body : { attributes: [], blocks: [] };
}

function readFile(original: SourceFile, diagnostics: Diagnostic[]): PclFile {
  const source = { ...original, text: original.text.replaceAll("\r\n", "\n") };
  const parsed = parseFile(source);
  for (const diagnostic of parsed.diagnostics) diagnostics.push(diagnostic);
  const { attributes, blocks } = nativeBody(parsed.body);
  const declarations = [
    ...attributes.map((node): Declaration => ({ kind: "local", name: node.name, node })),
    ...blocks.flatMap((block) => readBlock(block, diagnostics) ?? []),
  ].sort((a, b) => a.node.range.start - b.node.range.start);
  return { source, comments: new Comments(source, parsed.comments), declarations };
}

function readBlock(node: Block, diagnostics: Diagnostic[]): BlockDeclaration | undefined {
  if (!Object.hasOwn(LABEL_COUNTS, node.type)) {
    return void diagnostics.push(error("Unsupported block", `PCL has no "${node.type}" block.`, node.typeRange));
  }
  const kind = node.type as BlockKind;
  const [least, most] = LABEL_COUNTS[kind];
  const labels = node.labels.map(({ text }) => text);
  if (labels.length < least || labels.length > most) {
    const detail = `A ${kind} block takes ${least === most ? least : `${least} or ${most}`} labels.`;
    return void diagnostics.push(error("Wrong number of labels", detail, node.headerRange));
  }
  for (const { type, typeRange } of nativeBody(node.body).blocks) {
    if (type === (kind === "package" ? "parameterization" : "options")) continue;
    diagnostics.push(error("Unsupported block", `A ${kind} block cannot hold a "${type}" block.`, typeRange));
  }
  const [name = "", label] = kind === "hook" ? labels.reverse() : labels;
  const attributes = attributesOf(node.body);
  const logicalName = literalOf(attributes.get(LOGICAL_NAME)) ?? name;
  attributes.delete(LOGICAL_NAME);
  const options = nestedBlock(node, "options");
  return {
    kind,
    name,
    logicalName,
    label,
    node,
    attributes,
    options: options ? attributesOf(options.body) : new Map(),
  };
}

function checkNames(module: PclModule, diagnostics: Diagnostic[]): void {
  const declared = new Map<string, Declaration>();
  for (const declaration of declarationsOf(module).filter(isReferable)) {
    const { name, node } = declaration;
    const first = declared.get(name);
    if (!first) declared.set(name, declaration);
    else
      diagnostics.push(
        error("Duplicate name", `"${name}" is also declared in ${placeOf(first.node.range)}.`, node.range),
      );
  }
}
