// Runs the Pulumi CLI, which alone can reach a stack's state and config. Secrets go through pipes and never a file.

import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { reasonOf } from "../../config/files.ts";
import type { Environment } from "../../sources/home.ts";
import { parseJson } from "../../sources/json.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";

export interface Finished {
  readonly succeeded: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

interface RunOptions {
  readonly input?: string;
  readonly environment?: Environment;
}

/** The failures that a new user meets, for which the CLI's own words assume a script. */
const KNOWN_FAILURES = [
  {
    pattern: /PULUMI_ACCESS_TOKEN must be set|requires logging in/,
    summary: "Not logged in to Pulumi",
    detail: "Pulumi has no place to keep the stack's state.",
    hint: "Run pulumi login for Pulumi Cloud, pulumi login s3://<bucket> for a bucket, or pulumi login --local.",
  },
  {
    pattern: /passphrase must be set/,
    summary: "No passphrase",
    detail: "Pulumi needs the passphrase that encrypts the stack's secrets.",
    hint: "Set PULUMI_CONFIG_PASSPHRASE or PULUMI_CONFIG_PASSPHRASE_FILE, and run this again.",
  },
];

export class PulumiCli {
  readonly #directory: string;
  readonly #environment: Environment;

  constructor(directory: string, environment: Environment) {
    this.#directory = directory;
    this.#environment = { PULUMI_SKIP_UPDATE_CHECK: "true", ...environment };
  }

  /** Gives what the command prints. Throws a `DiagnosticError` if it fails. */
  async run(args: readonly string[], options?: RunOptions): Promise<string> {
    const finished = await this.attempt(args, options);
    if (finished.succeeded) return finished.stdout;
    throw failureOf(args, finished);
  }

  async json<Answer>(args: readonly string[]): Promise<Answer> {
    const printed = await this.run(args);
    // The parser's own message would quote the text, which may hold secrets.
    const answer = parseJson(printed);
    if (answer !== undefined) return answer as Answer;
    throw new DiagnosticError(error("Unexpected answer", `${commandName(args)} did not print JSON.`));
  }

  async attempt(args: readonly string[], { input, environment }: RunOptions = {}): Promise<Finished> {
    const env = { ...this.#environment, ...environment };
    const child = spawn("pulumi", ["--non-interactive", "--color=never", ...args], { cwd: this.#directory, env });
    child.stdin.on("error", () => {}).end(input);
    const ended = new Promise<number | null>((resolve, reject) => {
      child.on("close", resolve).on("error", (cause) => {
        const hint = "Install the Pulumi CLI, and put it on PATH.";
        reject(
          new DiagnosticError(
            error("Pulumi CLI not found", `pulumi cannot be run: ${reasonOf(cause)}.`, undefined, hint),
          ),
        );
      });
    });
    const [code, stdout, stderr] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
    return { succeeded: code === 0, stdout, stderr };
  }
}

export function failureOf(args: readonly string[], { stderr }: Finished): DiagnosticError {
  const known = KNOWN_FAILURES.find(({ pattern }) => pattern.test(stderr));
  if (known) return new DiagnosticError(error(known.summary, known.detail, undefined, known.hint));
  const reason = stderr
    .slice(Math.max(0, stderr.search(/^error: /m)))
    .replace(/^error: /, "")
    .trim();
  return new DiagnosticError(error(`${commandName(args)} failed`, reason));
}

function commandName([first, second = "-"]: readonly string[]): string {
  return second.startsWith("-") ? `pulumi ${first}` : `pulumi ${first} ${second}`;
}
