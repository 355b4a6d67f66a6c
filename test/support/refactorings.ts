// A model of a program that can be refactored at random, writing the `moved` blocks that each change needs.
import type { Files } from "./files.ts";

/** Nothing, a count, or the keys of a for_each. */
type Keys = undefined | number | string[];

interface Block {
  name: string;
  keys: Keys;
}

interface Resource extends Block {
  input: string;
}

interface Call extends Block {
  module: Module;
}

interface Module {
  directory: string;
  resources: Resource[];
  calls: Call[];
  moves: string[];
}

const KEY_SHAPES = ["k", 'q"uote', "a.b", "[0]", "x::y", "é ", "\t"];

export class Refactorer {
  readonly applied = new Set<string>();
  private readonly root: Module;
  private names = 0;
  /** Changed since the last deployment. Changing its keys again could close a cycle of moves. */
  private touched = new Set<Block>();

  /** `choices` is an endless supply of natural numbers. */
  constructor(private readonly choices: Iterator<number>) {
    this.root = this.newModule(2);
  }

  /** Forgets the moves, as after they are deployed. */
  settle() {
    for (const module of this.modules()) module.moves = [];
    this.touched = new Set();
  }

  refactor() {
    const changes = Object.entries({
      rename: this.rename,
      rekey: this.rekey,
      moveIn: this.moveIn,
      moveOut: this.moveOut,
      wrap: this.wrap,
      renameDirectory: this.renameDirectory,
    });
    const [name, change] = this.pick(changes);
    if (change.call(this, this.pick(this.modules()))) this.applied.add(name);
  }

  files(): Files {
    const path = (module: Module) => (module === this.root ? "main.tf" : `modules/${module.directory}/main.tf`);
    return Object.fromEntries(this.modules().map((module) => [path(module), this.source(module)]));
  }

  private rename(module: Module) {
    const block = this.pick([...module.resources, ...module.calls]);
    if (!block) return false;
    const from = address(block);
    block.name = this.fresh("n");
    return this.move(module, block, from, address(block));
  }

  private rekey(module: Module) {
    const block = this.pick([...module.resources, ...module.calls]);
    if (!block || this.touched.has(block)) return false;
    const before = instances(block);
    const named = before.map(() => this.fresh(this.pick(KEY_SHAPES)));
    const kinds: Keys[] = before.length === 1 ? [undefined, 1, named] : [before.length, named];
    block.keys = this.pick(kinds.filter((keys) => typeof keys !== typeof block.keys));
    return instances(block).every((to, position) => this.move(module, block, before[position], to));
  }

  private moveIn(module: Module) {
    const [resource, call] = [this.pick(module.resources), this.pick(module.calls.filter(isSingle))];
    if (!resource || !call || this.touched.has(resource)) return false;
    module.resources = module.resources.filter((other) => other !== resource);
    call.module.resources.push(resource);
    return this.move(module, resource, address(resource), `${instances(call)[0]}.${address(resource)}`);
  }

  private moveOut(module: Module) {
    const call = this.pick(module.calls.filter(isSingle));
    const resource = call && this.pick(call.module.resources);
    if (!resource || this.touched.has(resource)) return false;
    call.module.resources = call.module.resources.filter((other) => other !== resource);
    module.resources.push(resource);
    return this.move(module, resource, `${instances(call)[0]}.${address(resource)}`, address(resource));
  }

  private wrap(module: Module) {
    const call = this.pick(module.calls);
    if (!call) return false;
    const inner = { directory: this.fresh("d"), resources: [], calls: [call], moves: [] };
    const wrapper = { name: this.fresh("w"), keys: undefined, module: inner };
    module.calls = module.calls.map((other) => (other === call ? wrapper : other));
    return this.move(module, call, address(call), `${address(wrapper)}.${address(call)}`);
  }

  private renameDirectory(module: Module) {
    module.directory = this.fresh("d");
    return module !== this.root;
  }

  private move(module: Module, block: Block, from: string, to: string) {
    module.moves.push(`moved {\n  from = ${from}\n  to = ${to}\n}\n`);
    this.touched.add(block);
    return true;
  }

  private newModule(depth: number): Module {
    const keys = () => this.pick<Keys>([undefined, undefined, 1, 2, ["a"], ["a", "b"]]);
    const resources = [1, 2, 3].map(() => ({ name: this.fresh("r"), keys: keys(), input: this.fresh("i") }));
    const calls = (depth > 0 ? [1, 2] : []).map(() => ({
      name: this.fresh("m"),
      keys: keys(),
      module: this.newModule(depth - 1),
    }));
    return { directory: this.fresh("d"), resources, calls, moves: [] };
  }

  private source(module: Module) {
    const modules = module === this.root ? "./modules" : "..";
    return [
      ...module.resources.map(
        (r) => `resource "terraform_data" "${r.name}" {\n${repetition(r)}  input = "${r.input}"\n}\n`,
      ),
      ...module.calls.map(
        (c) => `module "${c.name}" {\n${repetition(c)}  source = "${modules}/${c.module.directory}"\n}\n`,
      ),
      ...module.moves,
    ].join("");
  }

  private modules() {
    const modules = [this.root];
    for (const module of modules) modules.push(...module.calls.map((call) => call.module));
    return modules;
  }

  private fresh(prefix: string) {
    return `${prefix}${++this.names}`;
  }

  private pick<Item>(items: Item[]) {
    return items[this.choices.next().value % items.length];
  }
}

function address(block: Block) {
  return `${"input" in block ? "terraform_data" : "module"}.${block.name}`;
}

function instances(block: Block) {
  if (block.keys === undefined) return [address(block)];
  const keys = typeof block.keys === "number" ? [...Array(block.keys).keys()] : block.keys;
  return keys.map((key) => `${address(block)}[${JSON.stringify(key)}]`);
}

function isSingle(block: Block) {
  return instances(block).length === 1;
}

function repetition({ keys }: Block) {
  if (keys === undefined) return "";
  return typeof keys === "number" ? `  count = ${keys}\n` : `  for_each = toset(${JSON.stringify(keys)})\n`;
}
