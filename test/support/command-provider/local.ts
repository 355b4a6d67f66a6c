import { spawn } from "node:child_process";
import type { EventEmitter } from "node:events";
import type { Readable } from "node:stream";
import type { Json } from "../project.ts";

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
  output: string;
}

export function runLocally(command: string, { interpreter = ["/bin/sh", "-c"], dir, environment, stdin }: Json) {
  const [program, ...args] = [...interpreter, command];
  const child = spawn(program, args, { cwd: dir, env: { ...process.env, ...environment } });
  child.stdin.on("error", () => {}).end(stdin);
  return outcomeOf(child, child.stdout, child.stderr);
}

/** `source` emits "close" with the exit status. */
export function outcomeOf(source: EventEmitter, stdout: Readable, stderr: Readable) {
  const printed = { stdout: "", stderr: "", output: "" };
  for (const [name, stream] of [
    ["stdout", stdout],
    ["stderr", stderr],
  ] as const) {
    stream.setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
      printed.output += text;
    });
  }
  return new Promise<Outcome>((resolve, reject) => {
    source.on("error", reject).on("close", (status) => resolve({ ...printed, status: status ?? -1 }));
  });
}
