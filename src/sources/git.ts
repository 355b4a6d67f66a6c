import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../functions/files/error-code.ts";
import type { GitAddress } from "./address.ts";
import { type FetchContext, SourceError, TransientError, timeoutMs, withRetries } from "./fetch-context.ts";
import type { Environment } from "./home.ts";
import { redact } from "./redact.ts";

/** Set when Pulumi runs from a git hook. They would point our commands at the user's own repository. */
const REPOSITORY_VARIABLE =
  /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|NAMESPACE|PREFIX)$/;
const TRANSIENT =
  /returned error: (?:429|5\d\d)|HTTP (?:429|5\d\d)|early EOF|unexpected disconnect|connection reset|transfer closed/i;
const NEEDS_HISTORY = /couldn't find remote ref|invalid refspec|not our ref|unadvertised object|shallow/i;
const DENIED = /authentication failed|could not read (?:username|password)|permission denied|returned error: 40[13]/i;
const PROGRESS_LINE = /^(?:remote: )?(?:\w+ (?:objects|deltas):|Total \d+)/;
/** A credential helper may be waiting for the user, so git gets longer than a server does. */
const PATIENCE = 4;

interface Outcome {
  readonly succeeded: boolean;
  readonly output: string;
  readonly complaint: string;
}

interface Repository {
  readonly address: GitAddress;
  readonly directory: string;
  readonly context: FetchContext;
}

/** Leaves the files of the address's ref, or of the pinned commit, in an empty directory. Gives the commit. */
export async function checkOut(
  address: GitAddress,
  pinnedCommit: string | undefined,
  directory: string,
  context: FetchContext,
): Promise<string> {
  const repository = { address, directory, context };
  await git(repository, ["init", "--quiet"]);
  await git(repository, ["remote", "add", "--", "origin", address.url]);
  const commit = await withRetries(context, () => fetchCommit(repository, pinnedCommit));
  await git(repository, ["checkout", "--quiet", "--detach", commit]);
  if (existsSync(join(directory, ".gitmodules"))) {
    await withRetries(context, () => git(repository, ["submodule", "update", "--init", "--recursive", "--progress"]));
  }
  await rm(join(directory, ".git"), { recursive: true, force: true, maxRetries: 3 });
  return commit;
}

/** One commit is enough for a branch or a tag. A short commit id, or an old server, needs the whole history. */
async function fetchCommit(repository: Repository, pinnedCommit: string | undefined): Promise<string> {
  const { address } = repository;
  const wanted = pinnedCommit ?? address.ref ?? "HEAD";
  const fetch = ["fetch", "--progress", "--no-tags", "--update-head-ok"];
  const shallow = await run(repository, [...fetch, "--depth=1", "--", "origin", wanted]);
  if (!shallow.succeeded && !NEEDS_HISTORY.test(shallow.complaint)) throw failure(repository, shallow);
  const direct = shallow.succeeded ? shallow : await run(repository, [...fetch, "--", "origin", wanted]);
  if (!direct.succeeded) {
    const everything = [
      "+refs/heads/*:refs/remotes/origin/*",
      "+refs/heads/*:refs/heads/*",
      "+refs/tags/*:refs/tags/*",
    ];
    await git(repository, [...fetch, "--", "origin", ...everything]);
  }
  const revision = direct.succeeded ? "FETCH_HEAD" : wanted;
  const found = await run(repository, ["rev-parse", "--quiet", "--verify", `${revision}^{commit}`]);
  if (found.succeeded) return found.output.trim();
  if (pinnedCommit === undefined) {
    throw new SourceError("Git ref not found", `${address.url} has no branch, tag or commit "${wanted}".`);
  }
  throw new SourceError(
    "Locked commit not found",
    `${address.url} no longer has the commit ${pinnedCommit}, which the lock file names.`,
    "Run `pulumi-hcl upgrade` to move to what the source gives now.",
  );
}

async function git(repository: Repository, args: readonly string[]): Promise<void> {
  const outcome = await run(repository, args);
  if (!outcome.succeeded) throw failure(repository, outcome);
}

function failure({ address }: Repository, { complaint }: Outcome): SourceError {
  const lines = complaint.split(/[\r\n]+/).filter((line) => line.trim() !== "" && !PROGRESS_LINE.test(line));
  const said = redact(lines.slice(-6).join(" ")).replace(/\.?\s*$/, ".");
  const secret = address.login?.password || address.login?.user;
  const detail = `git could not fetch ${address.url}: ${secret ? said.replaceAll(secret, "***") : said}`;
  if (TRANSIENT.test(complaint)) return new TransientError(detail);
  const summary = DENIED.test(complaint) ? "Module access denied" : "Module download failed";
  return new SourceError(summary, detail, `Check that \`git ls-remote ${address.url}\` works without a prompt.`);
}

/** A login reaches git through its environment, so that no argument list, file or credential store holds it. */
function settings({ url, login }: GitAddress): string[] {
  // Line ends are left as committed, so that `file()` and its hashes are the same on every machine.
  const entries = ["core.autocrlf=false", "core.eol=lf", "gc.auto=0", "maintenance.auto=false"];
  if (login) {
    const scope = `credential.${new URL(url).origin}`;
    const answer = `printf 'username=%s\\npassword=%s\\n' "$PULUMI_HCL_GIT_USER" "$PULUMI_HCL_GIT_PASSWORD"`;
    // With a user name alone, the user's own helpers still get their turn, and ours answers last.
    if (login.password !== "") entries.push(`${scope}.helper=`);
    entries.push(`${scope}.helper=!answer() { ${answer}; }; answer`);
  }
  return entries.flatMap((entry) => ["-c", entry]);
}

function gitEnvironment({ address, context: { environment } }: Repository): Environment {
  return {
    GIT_TERMINAL_PROMPT: "0",
    GIT_HTTP_LOW_SPEED_LIMIT: "1",
    GIT_HTTP_LOW_SPEED_TIME: String(Math.ceil(timeoutMs(environment) / 1000)),
    ...Object.fromEntries(Object.entries(environment).filter(([name]) => !REPOSITORY_VARIABLE.test(name))),
    LC_ALL: "C",
    PULUMI_HCL_GIT_USER: address.login?.user,
    PULUMI_HCL_GIT_PASSWORD: address.login?.password,
  };
}

function run(repository: Repository, args: readonly string[]): Promise<Outcome> {
  const { address, directory, context } = repository;
  return new Promise((resolve, reject) => {
    const child = spawn("git", [...settings(address), ...args], {
      cwd: directory,
      env: gitEnvironment(repository),
      stdio: ["ignore", "pipe", "pipe"],
      signal: context.signal,
    });
    const silenceMs = PATIENCE * timeoutMs(context.environment);
    const giveUp = (cause: unknown): void => {
      clearTimeout(watchdog);
      child.kill();
      // Its helpers may outlive it and hold the pipes open.
      child.stdout.destroy();
      child.stderr.destroy();
      reject(cause);
    };
    const watchdog = setTimeout(() => {
      const detail = `git timed out: it made no progress on ${address.url} for ${silenceMs / 1000} s.`;
      giveUp(new SourceError("Module download failed", detail, "It may be waiting for a passphrase or a host key."));
    }, silenceMs);
    let output = "";
    let complaint = "";
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      complaint = (complaint + text).slice(-8192);
      watchdog.refresh();
    });
    child.on("error", (cause) => {
      const isMissing = errorCode(cause) === "ENOENT";
      giveUp(isMissing ? new SourceError("Git not found", "There is no git on PATH.", "Install git.") : cause);
    });
    child.on("close", (code) => {
      clearTimeout(watchdog);
      resolve({ succeeded: code === 0, output, complaint });
    });
  });
}
