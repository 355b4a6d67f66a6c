// Programs of any size, whose cost to the host must grow no faster than they do.
import { times } from "./times.ts";
import type { Files } from "./workspace.ts";

export interface Shape {
  readonly name: string;
  /** A program with that many `terraform_data` instances. */
  files(size: number): Files;
}

function data(name: string, ...settings: string[]): string {
  return `resource "terraform_data" "${name}" {\n${settings.map((line) => `  ${line}\n`).join("")}}\n`;
}

function counted(name: string, count: number): string {
  return data(name, `count = ${count}`, 'input = "value-${count.index}"');
}

function program(...blocks: string[][]): Files {
  return { "main.hcl": blocks.flat().join("\n") };
}

export const SHAPES: readonly Shape[] = [
  { name: "independent", files: (size) => program([counted("item", size)]) },
  {
    name: "chain",
    files: (size) =>
      program(
        times(size, (n) => data(`item${n}`, `input = ${n === 0 ? '"first"' : `terraform_data.item${n - 1}.id`}`)),
      ),
  },
  {
    name: "for-each",
    files: (size) =>
      program([
        data("first", `for_each = { for n, _ in ${sequenceOf(size / 2)} : "key-\${n}" => n }`, "input = each.value"),
        data(
          "second",
          "for_each = terraform_data.first",
          "input = [each.value.id, terraform_data.first[each.key].output]",
        ),
      ]),
  },
  {
    name: "splat",
    files: (size) => program([counted("item", size - 1), data("all", "input = terraform_data.item[*].id")]),
  },
  {
    name: "in-modules",
    files: (size) => ({
      ...program([
        `module "pair" {\n  source = "./pair"\n  count = ${size / 2}\n  name = "pair-\${count.index}"\n}\n`,
        'output "ids" {\n  value = module.pair[*].id\n}\n',
      ]),
      "pair/main.hcl": [
        'variable "name" {}\n',
        data("first", "input = var.name"),
        data("second", "input = terraform_data.first.id"),
        'output "id" {\n  value = terraform_data.second.id\n}\n',
      ].join("\n"),
    }),
  },
  {
    name: "long-file",
    files: (size) =>
      program(
        times(size, (n) => `locals {\n  name${n} = upper("item-${n}")\n}\n`),
        times(size, (n) => data(`item${n}`, `input = { name = local.name${n}, size = ${n} }`)),
      ),
  },
];

/** `range` gives at most 1,024 numbers. */
function sequenceOf(length: number): string {
  return `flatten([for _ in range(${length / 100}) : range(100)])`;
}
