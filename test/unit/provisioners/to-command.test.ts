// Runs what the provider would run, with the real shell.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toCommand } from "../../../src/runtime/blocks/provisioners/to-command.ts";
import * as build from "../../../src/values/build.ts";
import { deepMarks, isSensitive, withMarks } from "../../../src/values/marking.ts";
import { comingFrom, EPHEMERAL, SENSITIVE } from "../../../src/values/marks.ts";
import { temporaryDirectory } from "../../support/files.ts";

const RANGE = { file: { name: "main.hcl", text: "provisioner" }, start: 0, end: 11 };
const AWKWARD = `it's "$HOME" \`id\` \\n %s ! * ; # é\n\ttwo`;

function toValue(data) {
  if (data === null) return build.nullValue();
  if (typeof data === "string") return build.stringValue(data);
  if (typeof data === "number") return build.numberValue(data);
  if (typeof data === "boolean") return build.boolValue(data);
  if (Array.isArray(data)) return build.tupleValue(data.map(toValue));
  return "kind" in data ? data : build.objectValue(toValues(data));
}
const toValues = (data: object) => new Map(Object.entries(data).map(([name, item]) => [name, toValue(item)]));
const sensitive = (data) => withMarks(toValue(data), SENSITIVE);

function toData(value) {
  if (value.entries) return Object.fromEntries([...value.entries].map(([name, item]) => [name, toData(item)]));
  return value.items?.map(toData) ?? value.value ?? value.content ?? value.kind;
}

function commandOf(
  type,
  args: object,
  { connection = { host: "host.invalid" } as object, files = {}, ...keywords } = {},
) {
  const written = new Map(Object.keys(args).map((name) => [name, { name, expression: { range: RANGE } }]));
  const provisioner = { type, when: "create", onFailure: "fail", range: RANGE, arguments: written, ...keywords };
  const directory = temporaryDirectory(files);
  const diagnostics = [];
  const request = { provisioner, arguments: toValues(args), connection: toValues(connection) };
  const resource = toCommand({ ...request, baseDirectory: directory }, diagnostics);
  const inputs = resource && toData({ entries: resource.inputs });
  const run = (which = "create", cwd = directory) => {
    const env = { PATH: process.env.PATH, TMPDIR: cwd, ...inputs.environment };
    const [shell, ...words] = inputs.interpreter ?? ["/bin/sh", "-c"];
    const { status, stdout, stderr } = spawnSync(shell, [...words, inputs[which]], { cwd, env, input: inputs.stdin });
    return { status, output: `${stdout}${stderr}` };
  };
  return { resource, inputs, run, directory, problems: diagnostics.map(({ detail }) => detail) };
}

describe("local-exec", () => {
  test("a plain command is sent as it is, and an update does nothing", () => {
    const { inputs, resource } = commandOf("local-exec", { command: AWKWARD, environment: { A: 1, B: null } });
    expect(inputs).toEqual({
      create: AWKWARD,
      update: ":",
      environment: { A: "1" },
      interpreter: expect.arrayContaining(["/bin/sh"]),
      addPreviousOutputInEnv: false,
    });
    expect(resource?.secretOutputs).toEqual(["stdout", "stderr"]);
  });

  test("text reaches the interpreter as written, however it is wrapped", () => {
    const text = fc.string({ unit: fc.constantFrom(...AWKWARD), minLength: 1 });
    const wrapping = fc.record({
      quiet: fc.boolean(),
      hidden: fc.boolean(),
      onFailure: fc.constantFrom("fail", "continue"),
    });
    fc.assert(
      fc.property(text, text, wrapping, (command, variable, { quiet, hidden, onFailure }) => {
        const args = {
          quiet,
          command: hidden ? sensitive(command) : command,
          interpreter: ["/bin/sh", "-c", 'printf "%s|%s|%s" "$0" "$V" "$PULUMI_HCL_COMMAND" > out'],
          environment: { V: variable },
          working_dir: `-${AWKWARD}`,
        };
        const { run, directory } = commandOf("local-exec", args, { onFailure, files: { [`-${AWKWARD}/out`]: "" } });
        expect(run().status).toBe(0);
        expect(readFileSync(join(directory, `-${AWKWARD}/out`), "utf8")).toBe(`${command}|${variable}|`);
      }),
      { seed: 3, numRuns: 25 },
    );
  });

  test("a variable with a name that no shell has still reaches the interpreter", () => {
    const { run } = commandOf("local-exec", {
      command: "a.b-c",
      interpreter: ["printenv"],
      environment: { "a.b-c": "x" },
    });
    expect(run().output).toBe("x\n");
  });

  test.each([SENSITIVE, EPHEMERAL])("a secret is in neither the command nor its output (%j)", (marks) => {
    const { resource, inputs, run } = commandOf("local-exec", {
      command: withMarks(toValue("echo plum; echo plum >&2; exit 7"), marks),
    });
    expect(JSON.stringify([inputs.create, run()])).not.toContain("plum");
    expect(run()).toMatchObject({ status: 7, output: expect.stringContaining("status 7. Its output is hidden") });
    expect(isSensitive(resource?.inputs.get("environment"))).toBe(true);
  });

  test("quiet hides the command but not its output", () => {
    const { inputs, run } = commandOf("local-exec", { command: "echo plum # comment", quiet: true });
    expect([inputs.create.includes("plum"), run().output]).toEqual([false, "plum\n"]);
  });

  test.each([{ command: "exit 3" }, { command: "if (" }, { command: "" }, { command: "true", working_dir: "nowhere" }])(
    "%j fails, unless on_failure = continue",
    (args) => {
      expect(commandOf("local-exec", args).run().status).not.toBe(0);
      const { run } = commandOf("local-exec", args, { when: "destroy", onFailure: "continue" });
      expect(run("delete")).toMatchObject({ status: 0, output: expect.stringContaining("Going on") });
    },
  );

  test("an unknown argument makes the command unknown, and origins are kept", () => {
    const origin = { urn: "u", name: "n", type: "t" };
    const { resource } = commandOf("local-exec", {
      command: "x",
      working_dir: withMarks(build.unknownValue(), comingFrom(origin)),
    });
    expect(resource?.inputs.get("create")?.kind).toBe("unknown");
    expect(deepMarks(resource?.inputs.get("create"))?.origin).toBe(origin);
  });

  test("every wrong argument is reported", () => {
    const { resource, problems } = commandOf("local-exec", { command: ["a"], quiet: "very", environment: { A: [] } });
    expect(resource).toBeUndefined();
    expect(problems.map((problem) => /"(\w+)"/.exec(problem)?.[1]).sort()).toEqual(["command", "environment", "quiet"]);
  });
});

describe("remote-exec", () => {
  test("inline lines are one script, which does not stop at a failure, reads no input and is removed", () => {
    const { run, directory } = commandOf("remote-exec", {
      inline: ["x=1", "false", "cat", `cat <<'END'\n${AWKWARD}\nEND`, "exit $x"],
    });
    expect(run()).toEqual({ status: 1, output: `${AWKWARD}\n` });
    expect(readdirSync(directory)).toEqual([]);
  });

  test("scripts keep their own interpreter and bytes, and stop at the first that fails", () => {
    const files = { a: "#!/bin/cat\ne\u0301\n", b: "exit 4", c: "echo unreached" };
    expect(commandOf("remote-exec", { scripts: ["a", "b", "c"] }, { files }).run()).toMatchObject({
      status: 4,
      output: files.a,
    });
  });

  test("script_path says where the script goes", () => {
    const connection = { host: "h", script_path: "my script_%RAND%.sh" };
    expect(commandOf("remote-exec", { inline: ['echo "$0"'] }, { connection }).run().output).toMatch(
      /^\.\/my script_\d+\.sh\n$/,
    );
  });

  test("a missing script fails when it would run, but at once for a destroy provisioner", () => {
    expect(commandOf("remote-exec", { script: "gone.sh" }).run()).toMatchObject({
      status: 1,
      output: 'Cannot read "gone.sh" (ENOENT).\n',
    });
    expect(commandOf("remote-exec", { script: "gone.sh" }, { when: "destroy" }).problems).toEqual([
      'Cannot read "gone.sh" (ENOENT).',
    ]);
  });
});

test.each([
  ["local-exec", (command: string) => ({ command })],
  ["remote-exec", (command: string) => ({ inline: [command] })],
])("%s breaks up a long line of either stream, and keeps its text and the status", (type, argumentsOf) => {
  const long = "yes '𝄞\r' | head -n 20000 | tr -d '\\n'";
  const { status, output } = commandOf(type, argumentsOf(`echo ' a\\z'; ${long}; ${long} >&2; exit 5`)).run();
  expect(status).toBe(5);
  expect(Math.max(...output.split("\n").map((line) => Buffer.byteLength(line)))).toBeLessThan(64 * 1024);
  expect(output.replaceAll("\n", "")).toBe(` a\\z${"𝄞\r".repeat(40_000)}`);
});

describe("a connection", () => {
  const connectionOf = (connection: object) => commandOf("remote-exec", { inline: [] }, { connection });

  test("is secret, and a bastion inherits all but its host and host key", () => {
    const { resource, inputs } = connectionOf({
      host: "[::1]",
      port: "2222",
      user: "u",
      password: "",
      host_key: "k",
      bastion_host: "b",
      bastion_user: "v",
    });
    const shared = { port: 2222, dialErrorLimit: 68, perDialTimeout: 15 };
    expect(inputs.connection).toEqual({
      ...shared,
      host: "::1",
      user: "u",
      hostKey: "k",
      proxy: { ...shared, host: "b", user: "v" },
    });
    expect(resource?.secretOutputs).toEqual(["connection", "stdout", "stderr"]);
  });

  test("ignores arguments that are null, empty or unused", () => {
    const unused = { certificate: null, proxy_host: "", proxy_port: 1, bastion_certificate: "c", use_ntlm: true };
    const { inputs } = connectionOf({ host: "h", agent_identity: "me", ...unused });
    expect(inputs.connection).toEqual(connectionOf({ host: "h" }).inputs.connection);
  });

  test("is tried for about as long as its timeout", () => {
    const retries = ["100ms", "1s", "1m30s"].map(
      (timeout) => connectionOf({ host: "h", timeout }).inputs.connection.dialErrorLimit,
    );
    expect(retries).toEqual([1, 5, 26]);
  });

  test.each([
    [{ host: null }, "host is null or empty"],
    [{ host: "h", port: 1.5 }, "whole number"],
    [{ host: "h", timeout: "30" }, "duration with units"],
    [{ host: "h", type: "winrm" }, "SSH only"],
    [{ host: "h", certificate: "c" }, '"certificate"'],
    [{ host: "h", proxy_host: "p" }, '"proxy_host"'],
    [{ host: "h", bastion_host: "b", bastion_certificate: "c" }, '"bastion_certificate"'],
    [{ host: "h", target_platform: "windows" }, "/bin/sh"],
  ])("%j is refused", (connection, problem) => {
    expect(connectionOf(connection).problems).toEqual([expect.stringContaining(problem)]);
  });
});

describe("file", () => {
  const files = { "site/a b": Buffer.from([0, 255]), "site/deep/c": "it's" };

  test("is a CopyToRemote that keeps a directory's last slash", () => {
    const { resource, inputs, directory } = commandOf("file", { source: "site/", destination: "~/www" }, { files });
    expect(resource?.type).toBe("command:remote:CopyToRemote");
    expect(inputs).toMatchObject({ source: { from: "path", source: `${directory}/site/` }, remotePath: "./www" });
  });

  test.each([
    [{ source: "site", destination: "to" }, "to/site/a b", "\0\xff"],
    [{ source: "site/", destination: "to" }, "to/deep/c", "it's"],
    [{ source: "site/deep/c", destination: "to/d" }, "to/d", "it's"],
    [{ source: "site/deep/c", destination: "." }, "c", "it's"],
    [{ content: "", destination: "-e" }, "-e", ""],
  ])("at destroy, %j is written by a shell", (args, path, content) => {
    const host = temporaryDirectory();
    expect(commandOf("file", args, { files, when: "destroy" }).run("delete", host).status).toBe(0);
    expect(readFileSync(join(host, path), "latin1")).toBe(content);
  });

  test("can continue after a failure", () => {
    const { run, directory } = commandOf("file", { source: "gone", destination: "to" }, { onFailure: "continue" });
    expect([run().status, existsSync(join(directory, "to"))]).toEqual([0, false]);
  });
});
