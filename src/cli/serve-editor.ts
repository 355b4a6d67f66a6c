// The entry of the editor server's own chunk.
import { setFlagsFromString } from "node:v8";
import { createConnection } from "vscode-languageserver/node";
import { VERSION } from "../host/version.ts";
import { serve } from "../lsp/server.ts";
import type { CommandContext } from "./command.ts";
import { findModule } from "./find-module.ts";
import { InstalledSchemas } from "./validate/installed-schemas.ts";

/** Returns at once. The connection ends the process when the editor says so, or closes the input. */
export function serveEditor({ stdin, stdout, stderr, environment }: CommandContext): void {
  const report = (cause: unknown): void => {
    stderr.write(`pulumi-hcl lsp: ${cause instanceof Error ? cause.stack : cause}\n`);
  };
  // Each keystroke leaves a whole parsed module behind, and V8 would let the heap grow to four times what is alive.
  setFlagsFromString("--heap-growing-percent=50");
  // A bug of ours costs one answer, and not the editor's session.
  process.on("uncaughtException", report);
  stderr.on("error", () => {});
  serve(createConnection(stdin, stdout), {
    version: VERSION,
    environment,
    findModule,
    openSchemas: (projectDirectory) => InstalledSchemas.open(projectDirectory, environment),
    report,
  });
}
