import type { CommandContext } from "./command.ts";

/** Resolves to an exit code, or to nothing once a server is listening. */
type Main = (args: readonly string[], context: CommandContext) => Promise<number | undefined>;

/** What each `bin` of package.json runs. */
const EXECUTABLES: Readonly<Record<string, () => Promise<Main>>> = {
  "pulumi-language-hcl": async () => (await import("./language-host.ts")).runLanguageHost,
  "pulumi-converter-hcl": async () => (await import("./converter.ts")).runConverter,
  "pulumi-resource-hcl-provider": async () => (await import("./driver.ts")).runDriver,
  "pulumi-resource-hcl-module": async () => (await import("./module-plugin.ts")).runModulePlugin,
  "pulumi-hcl": async () => (await import("./run-command.ts")).runCommand,
};

export async function main(executable: string, installDirectory: string): Promise<void> {
  const run = await EXECUTABLES[executable]?.();
  if (run === undefined) throw new Error(`There is no executable named ${executable}.`);
  // Each running provider has a listener that ends it with this process.
  process.setMaxListeners(0);
  process.exitCode = await run(process.argv.slice(2), processContext(installDirectory));
}

/** Node sets a standard stream up when it is first asked for, which takes milliseconds; hence the getters. */
function processContext(installDirectory: string): CommandContext {
  return {
    installDirectory,
    environment: process.env,
    get cwd() {
      return process.cwd();
    },
    get stdin() {
      return process.stdin;
    },
    get stdout() {
      return quietWhenClosed(process.stdout);
    },
    get stderr() {
      return quietWhenClosed(process.stderr);
    },
  };
}

/** A reader that has seen enough, such as `head`, or a closed terminal, must not end a clean-up. */
function quietWhenClosed(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  return stream.listeners("error").includes(ignoreClosedPipe) ? stream : stream.on("error", ignoreClosedPipe);
}

function ignoreClosedPipe(cause: NodeJS.ErrnoException): void {
  if (cause.code !== "EPIPE" && cause.code !== "EIO") throw cause;
}
