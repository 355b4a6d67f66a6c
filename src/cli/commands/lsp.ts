import { defineCommand, EXIT_SUCCESS } from "../command.ts";

export const command = defineCommand({
  description: `Speaks the Language Server Protocol on standard input and output, until the editor ends it.
It downloads nothing and configures no provider.`,
  options: {
    stdio: { type: "boolean", description: "Has no effect; some editors pass it" },
    // The protocol's library reads this one from the command line by itself.
    clientProcessId: { type: "string", value: "id", description: "End when this process has ended" },
  },
  examples: ["pulumi-hcl lsp"],

  async run(_args, context): Promise<number> {
    (await import("../serve-editor.ts")).serveEditor(context);
    return EXIT_SUCCESS;
  },
});
