import type { Command } from "./command.ts";

export interface CommandEntry {
  readonly name: string;
  /** One line, without a full stop. */
  readonly summary: string;
  readonly load: () => Promise<{ readonly command: Command }>;
}

/** Every command, in the order that `pulumi-hcl --help` lists them. */
export const COMMANDS: readonly CommandEntry[] = [
  { name: "validate", summary: "Check a program without a stack", load: () => import("./commands/validate.ts") },
  { name: "test", summary: "Run a module's tests", load: () => import("./commands/test.ts") },
  { name: "graph", summary: "Draw what depends on what", load: () => import("./commands/graph.ts") },
  { name: "console", summary: "Try out expressions in a module", load: () => import("./commands/console.ts") },
  { name: "fmt", summary: "Rewrite files in the canonical style", load: () => import("./commands/fmt.ts") },
  {
    name: "migrate",
    summary: "Move a Terraform directory and its state into a stack",
    load: () => import("./commands/migrate.ts"),
  },
  { name: "export", summary: "Print a stack as Terraform state", load: () => import("./commands/export.ts") },
  {
    name: "lsp",
    summary: "Serve an editor over the Language Server Protocol",
    load: () => import("./commands/lsp.ts"),
  },
  {
    name: "upgrade",
    summary: "Move modules and providers to their newest allowed versions",
    load: () => import("./commands/upgrade.ts"),
  },
  {
    name: "install",
    summary: "Put the language host and its other plugins in Pulumi's plugin cache",
    load: () => import("./commands/install.ts"),
  },
  {
    name: "uninstall",
    summary: "Remove what install put in Pulumi's plugin cache",
    load: () => import("./commands/uninstall.ts"),
  },
];
