import fc from "fast-check";
import { expect, test } from "vitest";
import { type Edge, impliedEdges } from "../../../src/check/graph/implied-edges.ts";
import { pulumiHcl } from "../../support/command.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

const PROGRAM = {
  "main.hcl": `
    variable "name" {}
    data "aws_ami" "base" { name = var.name }
    resource "aws_vpc" "main" {}
    locals { vpc = aws_vpc.main.id }
    module "net" {
      source     = "./net"
      vpc        = local.vpc
      depends_on = [data.aws_ami.base]
    }
    resource "aws_instance" "web" { subnet = module.net.subnet }
    resource "aws_eip" "web" { depends_on = [module.net] }
    output "ip" { value = aws_eip.web.ip }`,
  "net/main.tf": `
    variable "vpc" {}
    resource "aws_subnet" "a" { vpc = var.vpc }
    output "subnet" { value = aws_subnet.a.id }`,
};

const graph = (files: Files, ...args: string[]) => pulumiHcl(temporaryDirectory(files), ["graph", ...args]);

async function edges(files: Files, ...args: string[]) {
  const { stdout } = await graph(files, ...args);
  const labels = new Map([...stdout.matchAll(/(n\d+)\W+"(.*)"/g)].map(([, id, label]) => [id, label]));
  return [...stdout.matchAll(/(n\d+) --> (n\d+)/g)].map(([, from, to]) => `${labels.get(from)} > ${labels.get(to)}`);
}

test("Mermaid shows blocks and modules, linked through variables, locals and outputs", async () => {
  expect(await graph(PROGRAM)).toEqual({
    code: 0,
    stderr: "",
    stdout: `flowchart RL
  n1["aws_vpc.main"]
  n2["aws_instance.web"]
  n3["aws_eip.web"]
  n4[("data.aws_ami.base")]
  subgraph n5["module.net"]
    n6["aws_subnet.a"]
  end
  n2 --> n6
  n3 --> n5
  n5 --> n4
  n6 --> n1
`,
  });
});

test("DOT ends the edges of a module at its cluster", async () => {
  expect((await graph(PROGRAM, "--format", "dot")).stdout).toBe(`digraph {
  rankdir=RL;
  compound=true;
  n1 [label="aws_vpc.main", shape=box];
  n2 [label="aws_instance.web", shape=box];
  n3 [label="aws_eip.web", shape=box];
  n4 [label="data.aws_ami.base", shape=cylinder];
  subgraph cluster_n5 {
    label="module.net";
    n5 [shape=point, style=invis];
    n6 [label="aws_subnet.a", shape=box];
  }
  n2 -> n6;
  n3 -> n5 [lhead=cluster_n5, minlen=2];
  n5 -> n4 [ltail=cluster_n5, minlen=2];
  n6 -> n1;
}
`);
});

test("--all shows the links themselves", async () => {
  expect(await edges(PROGRAM, "--all")).toEqual([
    "local.vpc > aws_vpc.main",
    "aws_instance.web > output.subnet",
    "aws_eip.web > module.net",
    "data.aws_ami.base > var.name",
    "module.net > data.aws_ami.base",
    "output.ip > aws_eip.web",
    "var.vpc > local.vpc",
    "aws_subnet.a > var.vpc",
    "output.subnet > aws_subnet.a",
  ]);
});

test("a resource depends on what configures its provider, also in a module", async () => {
  const main = `
    resource "aws_eks_cluster" "main" {}
    provider "kubernetes" { host = aws_eks_cluster.main.endpoint }
    module "app" { source = "./app" }`;
  const found = await edges({ "main.tf": main, "app/main.tf": 'resource "kubernetes_pod" "a" {}' });
  expect(found).toEqual(["kubernetes_pod.a > aws_eks_cluster.main"]);
});

test.each(["./names", "acme/names/aws"])("a module with nothing to show still links blocks: %s", async (source) => {
  const main = `
    resource "terraform_data" "a" {}
    module "names" {
      source = "${source}"
      prefix = terraform_data.a.id
    }
    resource "terraform_data" "b" { input = module.names.name }`;
  const files = { "main.hcl": main, "names/main.hcl": 'variable "prefix" {}\noutput "name" { value = var.prefix }' };
  expect(await edges(files)).toEqual(["terraform_data.b > module.names", "module.names > terraform_data.a"]);
});

test("no name is taken for a keyword or for Markdown", async () => {
  const { stdout } = await graph({ "main.hcl": 'resource "end_x" "_a_" {}\nresource "end_x" "é--b" {}' });
  expect(stdout).toBe('flowchart RL\n  n1["end_x.#95;a#95;"]\n  n2["end_x.é--b"]\n');
});

test("a cycle is drawn and reported, and another error draws nothing", async () => {
  const cycle = 'resource "x_y" "a" { v = x_y.b.id }\nresource "x_y" "b" { v = x_y.a.id }';
  const drawn = await graph({ "main.hcl": cycle });
  expect(drawn).toMatchObject({ code: 1, stderr: expect.stringContaining("Error: Cycle") });
  expect(drawn.stdout).toContain("n1 --> n2\n  n2 --> n1");
  expect(await graph({ "main.hcl": "locals { a = var.b }" })).toMatchObject({ code: 1, stdout: "" });
  expect(await graph(PROGRAM, "--format", "svg")).toMatchObject({ code: 2, stdout: "" });
});

test("an edge that a longer path implies is left out, also through a module", async () => {
  const main = `
    resource "x_y" "a" {}
    resource "x_y" "b" { v = x_y.a.id }
    module "m" {
      source     = "./m"
      v          = [x_y.a.id, x_y.c.id]
      depends_on = [x_y.a, x_y.b]
    }
    resource "x_y" "c" {}
    resource "x_y" "after" {
      v          = [x_y.a.id, x_y.c.id, module.m.id]
      depends_on = [module.m]
    }
    resource "x_y" "named" { v = [x_y.c.id, module.m.name] }`;
  const inner = 'variable "v" {}\nresource "x_y" "in" { v = var.v }\noutput "id" { value = x_y.in.id }';
  expect(await edges({ "main.tf": main, "m/main.tf": `${inner}\noutput "name" { value = "m" }` })).toEqual([
    "x_y.b > x_y.a",
    "x_y.after > module.m",
    "x_y.named > x_y.c",
    "x_y.named > module.m",
    "module.m > x_y.b",
    "x_y.in > x_y.c",
  ]);
});

test("leaving out implied edges keeps every path, and without cycles no other edge can go", () => {
  const vertex = fc.nat(7);
  const leadsTo = (all: Edge<number>[], [from, to]: Edge<number>) => {
    const reached = new Set(all.filter(([start]) => start === from).map(([, end]) => end));
    for (const each of reached) for (const [start, end] of all) if (start === each) reached.add(end);
    return reached.has(to);
  };
  const graphs = fc.uniqueArray(fc.tuple(vertex, vertex), { selector: String, maxLength: 30, size: "max" });
  fc.assert(
    fc.property(graphs, fc.boolean(), (given, mayCycle) => {
      const all = given.filter(([from, to]) => mayCycle || from > to);
      const implied = impliedEdges(all);
      const kept = all.filter((edge) => !implied.has(edge));
      expect(all.filter((edge) => !leadsTo(kept, edge))).toEqual([]);
      if (!mayCycle)
        expect(
          kept.filter((edge) =>
            leadsTo(
              kept.filter((other) => other !== edge),
              edge,
            ),
          ),
        ).toEqual([]);
    }),
  );
});
