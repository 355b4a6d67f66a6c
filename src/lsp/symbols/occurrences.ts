import { addressOfReference } from "../../config/checks/references.ts";
import type { ParsedFile } from "../../config/files.ts";
import { decodeModule, type LoadedModule } from "../../config/module.ts";
import { isOverride } from "../../config/program-files.ts";
import type { Site } from "../../config/reader.ts";
import { stepsOf } from "../../config/traversal.ts";
import type { Reference } from "../../eval/scope.ts";
import { readAttributes, readBody } from "../../syntax/body.ts";
import { textOf } from "../../syntax/source.ts";
import type { Block, Expression } from "../../syntax/tree.ts";
import type { ModuleNode } from "../workspace/program.ts";
import { declarationsOf, topLevelBlocks } from "./declarations.ts";
import { type OutputRead, outputReadsIn } from "./output-reads.ts";
import { type Occurrence, occurrence, type Target } from "./target.ts";

const ADDRESSES = { attributes: ["from", "to"], partial: true };

/** Every name in a module's program files. One may be listed twice. */
export function occurrencesIn(node: ModuleNode): Occurrence[] {
  const readings = readingsOf(node);
  const sites = readings.flatMap((reading) => reading.sites);
  const calls = readings.flatMap(({ module }) => [...module.moduleCalls.values()]);
  return [
    ...node.loaded.files.flatMap(topLevelBlocks).flatMap((block) => occurrencesInBlock(node, block)),
    ...sites.flatMap(({ references }) => references.flatMap((reference) => occurrencesOfReference(node, reference))),
    ...outputReads(node, sites).flatMap((read) => occurrencesOfRead(node, read)),
    ...calls.flatMap(({ name: call, inputs }) => {
      const called = node.children.get(call);
      if (!called) return [];
      return Array.from(inputs.values(), ({ name, nameRange }) =>
        occurrence({ node: called, kind: "variable", name }, nameRange),
      );
    }),
  ];
}

/** The names that a tfvars file sets. */
export function occurrencesInValues(node: ModuleNode, { body }: Pick<ParsedFile, "body">): Occurrence[] {
  return Array.from(readAttributes(body, []).values(), ({ name, nameRange }) =>
    occurrence({ node, kind: "variable", name }, nameRange),
  );
}

export function outputReads(node: ModuleNode, sites: readonly Site[]): OutputRead[] {
  return sites
    .filter(({ references }) => references.some(({ kind }) => kind === "module"))
    .flatMap(({ expression, place }) =>
      outputReadsIn(node, expression, [...(place.iterators ?? [])]).filter(
        ({ output }) => output !== undefined || !place.orderOnly,
      ),
    );
}

export function occurrencesOfRead(node: ModuleNode, { call, output, range }: OutputRead): Occurrence[] {
  const called = node.children.get(call);
  return called && output !== undefined ? [occurrence({ node: called, kind: "output", name: output }, range)] : [];
}

/** What an override file replaces is not in the module, so the module is also read as it was before each of them. */
function readingsOf({ loaded }: ModuleNode): Pick<LoadedModule, "module" | "sites">[] {
  const { directory, dialect } = loaded.module;
  const overrides = loaded.files.filter(isOverride);
  const earlier = overrides.map((_, count) => loaded.files.filter((file) => !overrides.includes(file, count)));
  return [loaded, ...earlier.map((files) => decodeModule(directory, { dialect, files }, []))];
}

export function occurrencesOfReference(node: ModuleNode, reference: Reference): Occurrence[] {
  const { kind, range } = reference;
  if (kind === "variable" || kind === "local" || kind === "module")
    return [occurrence({ node, kind, name: reference.name }, range)];
  if ("type" in reference) return [occurrence({ node, kind: "resource", name: addressOfReference(reference) }, range)];
  if (kind !== "call") return [];
  const receiver = receiverOf(node, reference.resource, reference.method);
  const end = range.start + textOf(range).slice(0, textOf(range).lastIndexOf(".")).trimEnd().length;
  return receiver ? [occurrence(receiver, { ...range, end })] : [];
}

function receiverOf(node: ModuleNode, resource: string, method: string): Target | undefined {
  const { methodCalls, resources } = node.loaded.module;
  const name = methodCalls.get(`${resource}.${method}`)?.receiver ?? "";
  return resources.has(name) ? { node, kind: "resource", name } : undefined;
}

function occurrencesInBlock(node: ModuleNode, block: Block): Occurrence[] {
  const { type, labels, body } = block;
  if (type === "moved" || type === "import" || type === "removed") {
    const addresses = [...readBody(body, ADDRESSES, []).attributes.values()];
    return addresses.flatMap(({ expression }) =>
      occurrencesInAddress(node, expression, type === "import" ? "use" : "history"),
    );
  }
  const [resource, method] = labels;
  const receiver = type === "call" && resource && method && receiverOf(node, resource.text, method.text);
  if (receiver) return [occurrence(receiver, resource.range)];
  return declarationsOf(block).map(({ kind, name, nameRange }) =>
    occurrence({ node, kind, name }, nameRange, "declaration"),
  );
}

/** Each call along an address, and the resource at its end. */
export function occurrencesInAddress(from: ModuleNode, address: Expression, role: Occurrence["role"]): Occurrence[] {
  const steps = (stepsOf(address) ?? []).flatMap((step) => (step.kind === "name" ? step : []));
  const found: Occurrence[] = [];
  let node: ModuleNode | undefined = from;
  for (; node && steps[0]?.name === "module" && steps[1]; steps.splice(0, 2)) {
    found.push(occurrence({ node, kind: "module", name: steps[1].name }, steps[1].range, role));
    node = node.children.get(steps[1].name);
  }
  const last = steps.at(-1);
  const name = steps
    .map((step) => step.name)
    .join(".")
    .replace(/^resource\./, "");
  return node && last ? [...found, occurrence({ node, kind: "resource", name }, last.range, role)] : found;
}
