// The `.pp` files of one module: one for each source file.
import { posix } from "node:path";
import type { Package } from "../../schema/package.ts";
import { quoteString } from "../../syntax/print.ts";
import type { SourceFile } from "../../syntax/source.ts";
import { remembered } from "../../values/memoize.ts";
import { attributeText, blockText } from "../from-pcl/text.ts";
import { lineOf } from "./code.ts";
import { convert } from "./expressions.ts";
import { formatted, type Outline } from "./outline.ts";
import { type ModuleContext, moduleScope, type Piece } from "./scope.ts";

const MAIN = "main.pp";

/** The text of each PCL file of a module, by file name. */
export function filesOfModule(module: ModuleContext, outlines: readonly Outline[]): Map<string, string> {
  const sources = new Set(outlines.map(({ file }) => file));
  const piecesByFile = new Map<SourceFile | undefined, Piece[]>();
  for (const piece of module.pieces) {
    remembered(piecesByFile, sources.has(piece.range.file) ? piece.range.file : undefined, () => []).push(piece);
  }
  // These come from a call of the module, or from a template.
  const unplaced = piecesByFile.get(undefined)?.map(({ text }) => text) ?? [];
  const paragraphs = new Map([[MAIN, [...settingsOf(module), ...unplaced]]]);
  for (const outline of outlines) {
    const name = posix.basename(outline.file.name).replace(/\.(?:hcl|tf|tofu)(?:\.json)?$/i, ".pp");
    remembered(paragraphs, name, () => []).push(outline.layOut(piecesByFile.get(outline.file) ?? []));
  }
  const kept = [...paragraphs].filter(([, texts]) => texts.some(Boolean));
  return new Map(kept.length > 0 ? kept.map(([name, texts]) => [name, formatted(name, texts)]) : [[MAIN, ""]]);
}

function settingsOf(module: ModuleContext): string[] {
  const { graph, usedPackages } = module;
  const range = graph.tree.module.settings.requiredVersionRange;
  const packages = [...usedPackages].sort((a, b) => (a.name < b.name ? -1 : 1)).flatMap(packageBlock);
  return range === undefined
    ? packages
    : [blockText("pulumi", [lineOf("requiredVersionRange", convert(range, moduleScope(module)))]), ...packages];
}

/** It keeps the version that the program uses, and for a Terraform provider says how to get it. */
function packageBlock({ descriptor }: Package): string[] {
  const parameter = descriptor.extension ?? descriptor.parameterization;
  if (descriptor.version === undefined && descriptor.downloadUrl === undefined) return [];
  const linesOf = (texts: Readonly<Record<string, string | undefined>>): string[] =>
    Object.entries(texts).flatMap(([name, text]) => (text ? [attributeText(name, quoteString(text))] : []));
  const { name, version, downloadUrl } = descriptor;
  const plugin = linesOf({
    baseProviderName: name,
    baseProviderVersion: version,
    baseProviderDownloadUrl: downloadUrl,
  });
  if (!parameter) return [blockText("package", plugin)];
  const lines = linesOf({ ...parameter, value: undefined }).concat(
    attributeText("value", `"${Buffer.from(parameter.value).toString("base64")}"`),
  );
  return [blockText("package", plugin, [blockText("parameterization", lines)])];
}
