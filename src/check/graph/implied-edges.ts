export type Edge<Vertex> = readonly [from: Vertex, to: Vertex];

/**
 * The edges that can all be left out, since other paths join their ends. One that closes a cycle is never among them.
 */
export function impliedEdges<Vertex>(edges: readonly Edge<Vertex>[]): Set<Edge<Vertex>> {
  const outgoing = new Map<Vertex, Edge<Vertex>[]>();
  for (const edge of edges) {
    const known = outgoing.get(edge[0]);
    if (known) known.push(edge);
    else outgoing.set(edge[0], [edge]);
  }
  const targets = new Set(edges.map(([, to]) => to));
  const implied = new Set<Edge<Vertex>>();
  /** For each vertex that is done, its own bit, and the bits of all that it leads to. */
  const done = new Map<Vertex, { readonly bit: bigint; readonly reach: bigint }>();
  for (const vertex of targetsFirst(outgoing)) {
    const own = outgoing.get(vertex) ?? [];
    const beyond = own.reduce((bits, [, to]) => bits | (done.get(to)?.reach ?? 0n), 0n);
    let reach = beyond;
    for (const edge of own) {
      const target = done.get(edge[1]);
      if (!target) continue;
      const mask = 1n << target.bit;
      if (beyond & mask) implied.add(edge);
      else reach |= mask;
    }
    if (targets.has(vertex)) done.set(vertex, { bit: BigInt(done.size), reach });
  }
  return implied;
}

/** Each vertex after those that it leads to, as far as cycles allow. A chain may be longer than the call stack. */
function* targetsFirst<Vertex>(outgoing: ReadonlyMap<Vertex, readonly Edge<Vertex>[]>): Generator<Vertex> {
  const seen = new Set<Vertex>();
  const path: { readonly vertex: Vertex; next: number }[] = [];
  const enter = (vertex: Vertex): void => {
    if (!seen.has(vertex)) path.push({ vertex, next: 0 });
    seen.add(vertex);
  };
  for (const start of outgoing.keys()) {
    enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const edge = outgoing.get(top.vertex)?.[top.next++];
      if (edge) {
        enter(edge[1]);
      } else {
        path.pop();
        yield top.vertex;
      }
    }
  }
}
