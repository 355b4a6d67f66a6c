import type { Outline, OutlineItem, OutlineModule } from "../../check/graph/outline.ts";

type Ids = ReadonlyMap<OutlineItem, string>;

/** A module with nothing to show is drawn as a block, since neither format lays out an empty cluster well. */
function isCluster(item: OutlineItem): item is OutlineModule {
  return item.kind === "module" && item.members.length > 0;
}

/** Made up, so that no name can clash with a keyword of the format. */
function idsOf({ members }: Outline): Ids {
  const ids = new Map<OutlineItem, string>();
  const visit = (item: OutlineItem): void => {
    ids.set(item, `n${ids.size + 1}`);
    if (item.kind === "module") item.members.forEach(visit);
  };
  members.forEach(visit);
  return ids;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

const MERMAID_SHAPES = { resource: ["[", "]"], data: ["[(", ")]"], module: ["[[", "]]"], other: ["([", "])"] } as const;

export function printMermaid(outline: Outline): string {
  const ids = idsOf(outline);
  const linesOf = (item: OutlineItem): string[] => {
    const label = mermaidText(item.label);
    if (isCluster(item))
      return [`subgraph ${ids.get(item)}[${label}]`, ...indented(item.members.flatMap(linesOf)), "end"];
    const [open, close] = MERMAID_SHAPES[item.kind];
    return [`${ids.get(item)}${open}${label}${close}`];
  };
  const edges = outline.edges.map(([from, to]) => `${ids.get(from)} --> ${ids.get(to)}`);
  return ["flowchart RL", ...indented(outline.members.flatMap(linesOf).concat(edges)), ""].join("\n");
}

/** A label is read as Markdown, where an underscore that is not inside a word may start emphasis. */
function mermaidText(text: string): string {
  const special = /[^\p{L}\p{M}\p{N}_. -]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
  return `"${text.replace(special, (character) => `#${character.codePointAt(0)};`)}"`;
}

const DOT_SHAPES = { resource: "box", data: "cylinder", module: "component", other: "ellipse" } as const;

export function printDot(outline: Outline): string {
  const ids = idsOf(outline);
  const linked = new Set(outline.edges.flat());
  const linesOf = (item: OutlineItem): string[] => {
    const [id, label] = [ids.get(item), dotText(item.label)];
    if (!isCluster(item)) return [`${id} [label=${label}, shape=${DOT_SHAPES[item.kind]}];`];
    // An edge can end only at a node. It is cut off at the border of the cluster.
    const anchor = linked.has(item) ? [`${id} [shape=point, style=invis];`] : [];
    return [
      `subgraph cluster_${id} {`,
      ...indented([`label=${label};`, ...anchor, ...item.members.flatMap(linesOf)]),
      "}",
    ];
  };
  const border = (end: string, item: OutlineItem): string[] =>
    isCluster(item) ? [`${end}=cluster_${ids.get(item)}`] : [];
  const edges = outline.edges.map(([from, to]) => {
    // Cut off at a border, an edge of the usual length is all arrowhead.
    const ends = [...border("ltail", from), ...border("lhead", to)];
    return `${ids.get(from)} -> ${ids.get(to)}${ends.length > 0 ? ` [${ends.join(", ")}, minlen=2]` : ""};`;
  });
  const lines = ["rankdir=RL;", "compound=true;"].concat(outline.members.flatMap(linesOf), edges);
  return ["digraph {", ...indented(lines), "}", ""].join("\n");
}

function dotText(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}
