// HCL has a namespace for each kind of declaration, and PCL one for all of them.
import type { GraphNode, ModuleGraph } from "../../check/graph/node.ts";
import { CONTEXT_REFERENCES, FUNCTION_NAMES } from "../names.ts";

/**
 * PCL's own words, the attributes that a `component` block keeps for itself, and functions, which a name would hide.
 */
const RESERVED = [
  ...["range", "pulumi", "args", "error", "options", "token", "for", "if", "in", "null", "true", "false"],
  ...["invoke", "call", "resourceExists", "rootDirectory", ...FUNCTION_NAMES.keys(), ...CONTEXT_REFERENCES.keys()],
];

export function camelName(name: string): string {
  const joined = name.replace(/[^\p{L}\p{N}]+(.?)/gu, (_, next: string, at: number) =>
    at > 0 ? next.toUpperCase() : next,
  );
  return /^\p{L}/u.test(joined) ? joined : `value${joined}`;
}

interface Wish {
  readonly node: GraphNode;
  readonly label: string;
  /** Added where several declarations have one label. */
  readonly suffix: string;
}

/** The identifiers of one module. */
export class Names {
  /** The input by which a component learns the name that HCL gives it. */
  readonly ownName: string;
  readonly #taken = new Set(RESERVED);
  readonly #nextSuffix = new Map<string, number>();
  readonly #byNode = new Map<GraphNode, string>();

  constructor(graph: ModuleGraph) {
    // A component's outputs are its interface, while a stack's have a logical name.
    const order = graph.caller ? ["variable", "output"] : ["variable", "resource", "expansion", "provider", "local"];
    const rank = ({ node }: Wish): number => (order.includes(node.kind) ? order.indexOf(node.kind) : order.length);
    for (const { node, label, suffix } of graph.nodes.flatMap(wishOf).sort((a, b) => rank(a) - rank(b))) {
      this.#byNode.set(node, this.claim(this.has(camelName(label)) ? `${label}_${suffix}` : label));
    }
    this.ownName = this.claim("hcl_name");
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  of(node: GraphNode): string {
    const name = this.#byNode.get(node);
    if (name === undefined) throw new Error(`${node.label} has no name`);
    return name;
  }

  claim(wanted: string): string {
    const base = camelName(wanted);
    let name = base;
    let suffix = this.#nextSuffix.get(base) ?? 2;
    while (this.#taken.has(name)) name = base + suffix++;
    this.#nextSuffix.set(base, suffix);
    this.#taken.add(name);
    return name;
  }
}

function wishOf(node: GraphNode): Wish[] {
  const wish = (label: string, suffix: string): Wish[] => [{ node, label, suffix }];
  switch (node.kind) {
    case "variable":
      return wish(node.variable.name, "config");
    case "local":
      return wish(node.local.name, "value");
    case "output":
      return wish(node.output.name, "output");
    case "resource":
      return wish(node.resource.name, node.resource.type.replace(/^[^_]*_/, ""));
    case "provider":
      return wish(node.provider.alias ?? node.provider.name, "provider");
    case "passedProvider":
      return wish(`${/^provider\.(\S+)/.exec(node.label)?.[1]}_provider`, "input");
    case "methodCall":
      return wish(`${node.methodCall.resource}_${node.methodCall.method}`, "result");
    case "expansion":
      return wish(node.call.name, "component");
    default:
      return [];
  }
}
