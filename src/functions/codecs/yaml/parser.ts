// Terraform reads YAML 1.1 as libyaml does. The `yaml` package reads 1.2, and rejects documents that Terraform takes,
// such as those with an unindented line inside quotes or brackets.

import { MAX_VALUE_DEPTH } from "../../../values/limits.ts";
import { spendMemory, spendOnText } from "../../../values/memory.ts";
import type { ScalarText, YamlScanner } from "./scanner.ts";

const NODE_BYTES = 256;

export interface Properties {
  readonly offset: number;
  readonly anchor?: string;
  /** In full: `!!str` is `tag:yaml.org,2002:str`. */
  readonly tag?: string;
}

export type ScalarNode = ScalarText & { readonly kind: "scalar"; readonly properties: Properties };
export type Pair = readonly [key: YamlNode, value: YamlNode];

export type YamlNode =
  | ScalarNode
  | { readonly kind: "alias"; readonly properties: Properties; readonly name: string }
  | { readonly kind: "sequence"; readonly properties: Properties; readonly items: readonly YamlNode[] }
  | { readonly kind: "mapping"; readonly properties: Properties; readonly pairs: readonly Pair[] };

const DIRECTIVE = /%(?:YAML[ \t]+1\.1|TAG[ \t]+\S+[ \t]+\S+)(?![^ \t\n#])/y;
const DOCUMENT_START = /---/y;
const DOCUMENT_END = /\.\.\./y;
const ANCHOR_NAME = /[&*][\w-]+(?![^ \t\n?:,\]}%@`])/y;
const TAG = /![^ \t\n]*/y;
const LONGEST_IMPLICIT_KEY = 1024;

export function parseYaml(scanner: YamlScanner): YamlNode {
  return new YamlParser(scanner).document();
}

class YamlParser {
  private readonly scanner: YamlScanner;
  private readonly tagPrefixes = new Map([["!!", "tag:yaml.org,2002:"]]);
  private depth = 0;

  constructor(scanner: YamlScanner) {
    this.scanner = scanner;
  }

  document(): YamlNode {
    const { scanner } = this;
    let hasDirectives = false;
    while (this.directive()) hasDirectives = true;
    if (scanner.next === "") scanner.fail("the document is empty");
    if (!this.skipMarker(DOCUMENT_START) && (hasDirectives || scanner.atDocumentEdge)) scanner.fail("--- is required");
    const root = this.blockNode(-1, false);
    scanner.skipSpace();
    while (this.skipMarker(DOCUMENT_END)) scanner.skipSpace();
    if (scanner.next === "") return root;
    if (!scanner.atDocumentEdge) this.failOnStrayText();
    return scanner.fail("a second document starts. Use split() to decode several");
  }

  private directive(): boolean {
    const { scanner } = this;
    scanner.skipSpace();
    const [name, handle, prefix] = scanner.column === 0 ? scanner.read(DIRECTIVE).split(/[ \t]+/) : [];
    if (handle !== undefined && prefix !== undefined) this.tagPrefixes.set(handle, prefix);
    return Boolean(name);
  }

  private skipMarker(marker: RegExp): boolean {
    if (!this.scanner.atDocumentEdge || this.scanner.read(marker) === "") return false;
    this.scanner.mayOpenBlock = false;
    return true;
  }

  /** In a mapping, a sequence's dashes may stand in the column of the keys. */
  private blockNode(indent: number, inMapping: boolean): YamlNode {
    const { scanner } = this;
    let properties: Properties = { offset: scanner.at };
    for (;;) {
      scanner.skipSpace();
      const { column, next, mayOpenBlock } = scanner;
      if (scanner.atDocumentEdge) return scalarNode(properties);
      if (mayOpenBlock && scanner.atIndicator("-") && (column > indent || (inMapping && column === indent))) {
        return { properties, kind: "sequence", items: this.nested(() => this.blockItems(column)) };
      }
      if (column < indent || (column === indent && next !== "|" && next !== ">")) return scalarNode(properties);
      if (mayOpenBlock && (scanner.atIndicator("?") || this.seesKey(indent))) {
        return { properties, kind: "mapping", pairs: this.nested(() => this.blockPairs(column)) };
      }
      const more = this.property(properties);
      if (more === undefined) return this.content(indent, properties);
      properties = more;
    }
  }

  private blockItems(indent: number): YamlNode[] {
    const items: YamlNode[] = [];
    do {
      this.skipIndicator(true);
      items.push(this.blockNode(indent, false));
    } while (this.continuesAt(indent) && this.scanner.atIndicator("-"));
    return items;
  }

  private blockPairs(indent: number): Pair[] {
    const pairs: Pair[] = [];
    do pairs.push(this.scanner.atIndicator("?") ? this.explicitPair(indent) : this.implicitPair(indent));
    while (this.continuesAt(indent));
    return pairs;
  }

  private explicitPair(indent: number): Pair {
    this.skipIndicator(true);
    const key = this.blockNode(indent, true);
    if (!this.continuesAt(indent) || !this.scanner.atIndicator(":"))
      return [key, scalarNode({ offset: this.scanner.at })];
    this.skipIndicator(true);
    return [key, this.blockNode(indent, true)];
  }

  private implicitPair(indent: number): Pair {
    const { at } = this.scanner;
    const key = this.implicitKey(indent) ?? this.scanner.fail("a key followed by a colon and a space is required", at);
    this.skipIndicator(false);
    return [key, this.blockNode(indent, true)];
  }

  /** Whether the block collection at `indent` has another line. */
  private continuesAt(indent: number): boolean {
    const { scanner } = this;
    scanner.skipSpace();
    if (scanner.atDocumentEdge || scanner.column < indent) return false;
    if (scanner.column > indent || !scanner.mayOpenBlock) this.failOnStrayText();
    return true;
  }

  private seesKey(indent: number): boolean {
    const { at, lineStart, mayOpenBlock } = this.scanner;
    const key = this.implicitKey(indent);
    this.scanner.at = at;
    this.scanner.lineStart = lineStart;
    this.scanner.mayOpenBlock = mayOpenBlock;
    return key !== undefined;
  }

  /** Reads a scalar that has a colon after it on the same line, and stops at the colon. */
  private implicitKey(indent: number): YamlNode | undefined {
    const { scanner } = this;
    const { at, lineStart } = scanner;
    const properties = this.properties();
    if (scanner.lineStart !== lineStart || scanner.next === "|" || scanner.next === ">") return undefined;
    const scalar = scanner.scalar(indent);
    scanner.skipSpace();
    if (!this.atColonOfKey(at, lineStart)) return undefined;
    return scalarNode(properties, scalar);
  }

  private atColonOfKey(start: number, lineStart: number): boolean {
    const { scanner } = this;
    return scanner.atIndicator(":") && scanner.lineStart === lineStart && scanner.at - start <= LONGEST_IMPLICIT_KEY;
  }

  private properties(): Properties {
    let properties: Properties = { offset: this.scanner.at };
    for (let more = this.property(properties); more !== undefined; more = this.property(properties)) {
      properties = more;
      this.scanner.skipSpace();
    }
    return properties;
  }

  /** Adds the anchor or the tag that starts here, if one does. */
  private property(earlier: Properties): Properties | undefined {
    const { scanner } = this;
    const isAnchor = scanner.next === "&" && earlier.anchor === undefined;
    if (!isAnchor && (scanner.next !== "!" || earlier.tag !== undefined)) return undefined;
    scanner.mayOpenBlock = false;
    return isAnchor ? { ...earlier, anchor: this.anchorName() } : { ...earlier, tag: this.tag() };
  }

  private tag(): string {
    const written = this.scanner.read(TAG);
    if (written.startsWith("!<") && written.endsWith(">")) return written.slice(2, -1);
    return written.replace(/^!(?:[\w-]*!)?/, (handle) => this.tagPrefixes.get(handle) ?? handle);
  }

  private anchorName(): string {
    const name = this.scanner.read(ANCHOR_NAME).slice(1);
    return (
      name || this.scanner.fail("an anchor's name may have only letters, digits, - and _. Put other text in quotes")
    );
  }

  /** An alias, a collection in brackets, a scalar or nothing. */
  private content(indent: number, given: Properties): YamlNode {
    const { scanner } = this;
    const isBare = given.anchor === undefined && given.tag === undefined;
    const properties = { offset: scanner.at, anchor: given.anchor, tag: given.tag };
    if (scanner.next === "*" && isBare) {
      scanner.mayOpenBlock = false;
      return { properties, kind: "alias", name: this.anchorName() };
    }
    if (scanner.next === "[") {
      return { properties, kind: "sequence", items: this.bracketed("]", () => this.flowItem(indent)) };
    }
    if (scanner.next === "{") {
      const pairs = this.bracketed("}", () => this.flowPair(indent));
      return {
        properties,
        kind: "mapping",
        pairs: pairs.map(([key, value]) => [key, value ?? scalarNode({ offset: scanner.at })]),
      };
    }
    const scalar = scanner.scalar(indent);
    return scalarNode(properties, scalar);
  }

  private bracketed<T>(close: string, member: () => T): T[] {
    const { scanner } = this;
    const members: T[] = [];
    scanner.flowDepth++;
    do {
      scanner.at++;
      scanner.skipSpace();
      if (scanner.next === close) break;
      const start = scanner.at;
      members.push(this.nested(member));
      if (scanner.at === start) scanner.fail(`a value or ${close} is required`);
      scanner.skipSpace();
    } while (scanner.next === ",");
    if (scanner.next !== close) scanner.fail(`a comma or ${close} is required`);
    scanner.flowDepth--;
    this.skipIndicator(false);
    return members;
  }

  private flowItem(indent: number): YamlNode {
    const [key, value] = this.flowPair(indent);
    return value === undefined
      ? key
      : { properties: { offset: key.properties.offset }, kind: "mapping", pairs: [[key, value]] };
  }

  private flowPair(indent: number): readonly [YamlNode, YamlNode | undefined] {
    const { scanner } = this;
    const { at, lineStart } = scanner;
    const isExplicit = scanner.atIndicator("?");
    if (isExplicit) this.skipIndicator(false);
    const key = this.flowNode(indent);
    scanner.skipSpace();
    if (isExplicit ? !scanner.atIndicator(":") : !this.atColonOfKey(at, lineStart)) {
      return [key, isExplicit ? scalarNode({ offset: at }) : undefined];
    }
    this.skipIndicator(false);
    return [key, this.flowNode(indent)];
  }

  private flowNode(indent: number): YamlNode {
    this.scanner.skipSpace();
    return this.content(indent, this.properties());
  }

  private skipIndicator(mayOpenBlock: boolean): void {
    this.scanner.at++;
    this.scanner.mayOpenBlock = mayOpenBlock;
  }

  private nested<T>(parse: () => T): T {
    if (++this.depth > MAX_VALUE_DEPTH) this.scanner.fail(`values nest more than ${MAX_VALUE_DEPTH} deep`);
    spendMemory(NODE_BYTES);
    const result = parse();
    this.depth--;
    return result;
  }

  private failOnStrayText(): never {
    return this.scanner.fail(
      "this does not continue what came before. Check the indentation, or put the value in quotes",
    );
  }
}

/** Without text, it is the null that a missing value stands for. */
function scalarNode(properties: Properties, scalar?: ScalarText): ScalarNode {
  return { kind: "scalar", properties, text: spendOnText(scalar?.text ?? ""), style: scalar?.style ?? "plain" };
}
