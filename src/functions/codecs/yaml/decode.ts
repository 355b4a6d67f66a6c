import { objectValue, tupleValue } from "../../../values/build.ts";
import { convert } from "../../../values/convert.ts";
import { STRING } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { type Pair, parseYaml, type ScalarNode, type YamlNode } from "./parser.ts";
import { SCALAR_TAGS, scalarValue } from "./scalars.ts";
import { YamlScanner } from "./scanner.ts";

export function decodeYaml(text: string): Value {
  const scanner = new YamlScanner(text);
  return new ValueBuilder(scanner).value(parseYaml(scanner));
}

class ValueBuilder {
  private readonly scanner: YamlScanner;
  private readonly anchors = new Map<string, Value>();
  /** Those whose values are still being built. */
  private readonly openAnchors: string[] = [];

  constructor(scanner: YamlScanner) {
    this.scanner = scanner;
  }

  value(node: YamlNode): Value {
    const { anchor } = node.properties;
    if (anchor === undefined) return this.build(node);
    this.openAnchors.push(anchor);
    const value = this.build(node);
    this.openAnchors.pop();
    this.anchors.set(anchor, value);
    return value;
  }

  private build(node: YamlNode): Value {
    switch (node.kind) {
      case "alias":
        if (this.openAnchors.includes(node.name)) this.fail(node, "the alias is inside the value that it names");
        return this.anchors.get(node.name) ?? this.fail(node, "the alias names no earlier anchor");
      case "sequence":
        this.tagOf(node, ["!!seq"]);
        return tupleValue(node.items.map((item) => this.value(item)));
      case "mapping":
        this.tagOf(node, ["!!map"]);
        return objectValue(node.pairs.flatMap((pair) => this.entries(pair)));
      case "scalar":
        // Terraform interprets a block's text as it does a plain scalar's, and then makes the result a string.
        return node.style === "block" && node.properties.tag === undefined
          ? convert(this.scalar(node), STRING)
          : this.scalar(node);
    }
  }

  private scalar(node: ScalarNode): Value {
    const tag = this.tagOf(node, SCALAR_TAGS);
    const problem = tag === undefined ? "the number cannot be represented" : `the value does not fit its tag, ${tag}`;
    return scalarValue(node.text, tag, node.style === "quoted") ?? this.fail(node, problem);
  }

  private entries([key, member]: Pair): (readonly [string, Value])[] {
    if (key.kind === "scalar" && key.text === "<<" && key.properties.tag === undefined) {
      const merged = this.value(member);
      // As in OpenTofu, and against the YAML specification, a later mapping wins over an earlier one.
      return (merged.kind === "tuple" ? merged.items : [merged]).flatMap((mapping) =>
        mapping.kind === "object"
          ? [...mapping.entries]
          : this.fail(member, "<< takes a mapping or a list of mappings"),
      );
    }
    const name = key.kind === "scalar" ? convert(this.scalar(key), STRING) : undefined;
    if (name?.kind !== "string") this.fail(key, "a key must be a string, a number or a bool");
    return [[name.value, this.value(member)]];
  }

  private tagOf(node: YamlNode, allowed: readonly string[]): string | undefined {
    const tag = node.properties.tag?.replace(/^tag:yaml\.org,2002:/, "!!");
    if (tag === undefined || allowed.includes(tag)) return tag;
    return this.fail(node, `the tag is not supported. A ${node.kind} may have ${allowed.join(", ")}`);
  }

  private fail(node: YamlNode, problem: string): never {
    return this.scanner.fail(problem, node.properties.offset);
  }
}
