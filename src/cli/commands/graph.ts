import { resolve } from "node:path";
import { outlineOf } from "../../check/graph/outline.ts";
import { loadOffline } from "../../runtime/inspect.ts";
import { DiagnosticError, hasErrors } from "../../syntax/diagnostic.ts";
import { defineCommand, EXIT_FAILURE, EXIT_SUCCESS, UsageError } from "../command.ts";
import { findModule } from "../find-module.ts";
import { printDot, printMermaid } from "../graph/print.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
import { VAR_FILE_OPTION, varFilePaths } from "../var-file.ts";

const PRINTERS = new Map([
  ["mermaid", printMermaid],
  ["dot", printDot],
]);

export const command = defineCommand({
  operands: "[directory]",
  maxOperands: 1,
  description: `Prints the resources, data sources and modules of a program, with an arrow from each to what it depends on.
It needs no stack and no provider. A program with a cycle is still drawn, and the exit code is 1.`,
  options: {
    format: { type: "string", value: "mermaid | dot", description: "Mermaid, the default, or DOT for Graphviz" },
    "var-file": VAR_FILE_OPTION,
    all: { type: "boolean", description: "Also draw variables, locals, outputs, providers and the other blocks" },
  },
  examples: ["pulumi-hcl graph", "pulumi-hcl graph --format dot --all | dot -Tsvg > graph.svg"],

  async run({ options, operands }, context): Promise<number> {
    const print = PRINTERS.get(options.format ?? "mermaid");
    if (!print) throw new UsageError(`Unknown format "${options.format}". Use mermaid or dot.`);
    const place = await findModule(resolve(context.cwd, operands[0] ?? "."));
    const { environment } = context;
    const varFiles = varFilePaths(options["var-file"], context.cwd, place.programDirectory);
    const { tree, diagnostics } = await loadOffline(
      { ...place, environment, signal: new AbortController().signal },
      varFiles,
    );
    if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
    context.stdout.write(print(outlineOf(tree, options.all === true, diagnostics)));
    printDiagnostics(diagnostics, context);
    return hasErrors(diagnostics) ? EXIT_FAILURE : EXIT_SUCCESS;
  },
});
