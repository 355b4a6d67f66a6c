// Runs a `pulumi-hcl` command in this process.
import { Readable } from "node:stream";
import { runCommand } from "../../src/cli/run-command.ts";
import { temporaryDirectory } from "./files.ts";

export interface CommandOptions {
  input?: string;
  /** Laid over one that has no PATH and an empty Pulumi home. */
  environment?: Record<string, string | undefined>;
  isTTY?: boolean;
  installDirectory?: string;
}

export async function pulumiHcl(
  cwd: string,
  args: string[],
  { input = "", environment, isTTY, installDirectory }: CommandOptions = {},
) {
  const printed = { stdout: "", stderr: "" };
  const stream = (name: keyof typeof printed) => ({ isTTY, write: (chunk: string) => (printed[name] += chunk) });
  const context = {
    cwd,
    installDirectory,
    environment: { PULUMI_HOME: temporaryDirectory(), ...environment },
    stdin: Readable.from([Buffer.from(input)]),
    stdout: stream("stdout"),
    stderr: stream("stderr"),
  };
  return { code: await runCommand(args, context), ...printed };
}

/** What `validate --json` finds, each as "severity file:line summary". */
export async function problemsIn(directory: string, options?: CommandOptions): Promise<string[]> {
  const { diagnostics } = JSON.parse((await pulumiHcl(directory, ["validate", "--json"], options)).stdout);
  return diagnostics.map(({ severity, range, summary }) =>
    [severity, range && `${range.filename}:${range.start.line}`, summary].filter(Boolean).join(" "),
  );
}
