import { type ChildProcess, spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { TEST_PATH } from "../../tools/test-bin.mjs";

export type Environment = Record<string, string | undefined>;

export interface Finished {
  ok: boolean;
  code: number | null;
  stdout: string;
  stderr: string;
  /** Both streams. */
  output: string;
}

export interface ProcessOptions {
  cwd?: string;
  env?: Environment;
  input?: string | Uint8Array;
  /** In milliseconds. Zero lets a server run until it is stopped. */
  timeout?: number;
}

export interface Running<Result = Finished> {
  child: ChildProcess;
  finished: Promise<Result>;
}

/** The built executables and `pulumi` are on its PATH, and none of the user's own Pulumi or Terraform settings. */
export const BASE_ENVIRONMENT: Environment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(PULUMI|TF|VAULT)_/.test(name))),
  PATH: TEST_PATH,
  // Reading these slows each start of Node, and the tests stay on loopback.
  NODE_EXTRA_CA_CERTS: undefined,
  // Go's default spends a seventh of a short command on collecting garbage.
  GOGC: "400",
  // No test may offer the keys of whoever runs it.
  SSH_AUTH_SOCK: undefined,
};

const TIMEOUT_MS = 240_000;

/** `env` is laid over `BASE_ENVIRONMENT`. */
export function startProcess(
  command: string,
  args: string[],
  { cwd, env, input, timeout = TIMEOUT_MS }: ProcessOptions = {},
): Running {
  const child = spawn(command, args, { cwd, env: { ...BASE_ENVIRONMENT, ...env }, timeout });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  const finished = new Promise<Finished>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code) => resolve({ ...printed, output: printed.stdout + printed.stderr, code, ok: code === 0 }));
  });
  return { child, finished };
}

export function runProcess(command: string, args: string[], options?: ProcessOptions) {
  return startProcess(command, args, options).finished;
}

/** Gives the result back, or throws with all that was printed. */
export function succeeded<Result extends Finished>(result: Result) {
  if (!result.ok) throw new Error(`The command failed with exit code ${result.code}:\n${result.output}`);
  return result;
}

export async function waitFor(what: string, condition: () => unknown) {
  for (const deadline = Date.now() + TIMEOUT_MS / 2; !condition(); await sleep(50)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}
