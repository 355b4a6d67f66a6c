import { randomUUID } from "node:crypto";
import { access, constants, open, readdir, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { openDirectory } from "../../config/files.ts";
import { hclFilesOfModule } from "../../config/program-files.ts";
import { movedTo, withoutSecretDefaults } from "../../config/secrets.ts";
import { decodeSource, encodeSource } from "../../syntax/decode.ts";
import { type Diagnostic, DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { formatFile } from "../../syntax/format.ts";
import { renderDiagnostics } from "../../syntax/render.ts";
import { type CommandContext, defineCommand, EXIT_FAILURE, EXIT_SUCCESS, UsageError, usesColor } from "../command.ts";

/** What `terraform fmt -check` exits with, so that scripts can tell it from an error. */
const EXIT_UNFORMATTED = 3;
const STANDARD_INPUT = "-";
const FORMATTED_NAME = /\.(hcl|tf|tofu|tfvars)$/i;
const NEWLINE = Buffer.from("\n");
/** Those that no other tool has. */
const OWN_NAME = /\.(tf|tofu|tfvars|(tftest|tofutest|tfmock)\.hcl)$/i;
const TFVARS_NAME = /\.tfvars$/i;
/** Hidden files, such as the lock file and the `.terraform` directory, and installed packages. */
const SKIPPED_NAME = /^\.|^node_modules$/;

interface Options {
  readonly check?: boolean;
  readonly diff?: boolean;
  readonly recursive?: boolean;
  readonly write?: boolean;
  readonly list?: boolean;
}

export const command = defineCommand({
  operands: "[file | directory | -]...",
  maxOperands: Infinity,
  description: `Formats the .hcl, .tf, .tofu and .tfvars files of the current directory, or those given, as \`terraform fmt\` does,
and lists the ones that change. In a directory it leaves out the .hcl files of other tools.
With "-" it formats standard input to standard output.
A file with a syntax error is reported and left alone, and the exit code is 1.`,
  options: {
    check: { type: "boolean", description: "Write nothing, and exit with 3 if a file would change" },
    diff: { type: "boolean", description: "Show the changes" },
    recursive: { type: "boolean", short: "r", description: "Also format subdirectories, but for hidden ones" },
    write: { type: "boolean", description: "With =false, leave the files as they are" },
    list: { type: "boolean", description: "With =false, do not list the files that change" },
  },
  examples: ["pulumi-hcl fmt", "pulumi-hcl fmt --check --diff --recursive", "pulumi-hcl fmt - < main.hcl"],
  async run({ options, operands }, context) {
    if (operands.includes(STANDARD_INPUT) && operands.length > 1) {
      throw new UsageError('"-" stands for standard input, and cannot be given with files.');
    }
    const run = new FormatRun(options, context);
    if (operands[0] === STANDARD_INPUT) await run.formatStandardInput();
    else for (const name of operands.length > 0 ? operands : ["."]) await run.formatOperand(name);
    return run.exitCode;
  },
});

class FormatRun {
  readonly #options: Options;
  readonly #context: CommandContext;
  #hasFailed = false;
  #hasChanges = false;

  constructor(options: Options, context: CommandContext) {
    this.#options = options;
    this.#context = context;
  }

  get exitCode(): number {
    if (this.#hasFailed) return EXIT_FAILURE;
    return this.#hasChanges && this.#options.check ? EXIT_UNFORMATTED : EXIT_SUCCESS;
  }

  async formatStandardInput(): Promise<void> {
    const before = await buffer(this.#context.stdin);
    const after = formatBytes(before, "<stdin>");
    if (this.#options.check || this.#options.diff) {
      if (!after.equals(before)) await this.#showChange("<stdin>", before, after);
      return;
    }
    // As in Terraform, only what is printed gets a last line break. A file is right without one.
    this.#context.stdout.write(after.at(-1) === NEWLINE[0] ? after : Buffer.concat([after, NEWLINE]));
  }

  formatOperand(name: string): Promise<void> {
    return this.#attempt(name, async (path) => {
      if ((await stat(path)).isDirectory()) return this.#formatDirectory(name, path);
      if (FORMATTED_NAME.test(name)) return this.#formatOnDisk(name, path);
      this.#report([error(`Cannot format ${name}`, "Only .hcl, .tf, .tofu and .tfvars files can be formatted.")]);
    });
  }

  /** Links to directories are not followed, so it cannot loop. */
  async #formatDirectory(directory: string, path: string): Promise<void> {
    const entries = await readdir(path, { withFileTypes: true });
    const hasHcl = entries.some(({ name }) => FORMATTED_NAME.test(name) && !OWN_NAME.test(name));
    const moduleFiles = new Set(hasHcl ? hclFilesOfModule(openDirectory(path, path)) : []);
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (SKIPPED_NAME.test(entry.name)) continue;
      const name = join(directory, entry.name);
      if (!entry.isDirectory()) {
        const isOurs = OWN_NAME.test(name) || (moduleFiles.has(entry.name) && FORMATTED_NAME.test(name));
        if (isOurs) await this.#attempt(name, (file) => this.#formatOnDisk(name, file));
      } else if (this.#options.recursive) {
        await this.#attempt(name, (subdirectory) => this.#formatDirectory(name, subdirectory));
      }
    }
  }

  async #formatOnDisk(name: string, path: string): Promise<void> {
    const before = await readFile(path);
    const after = formatBytes(before, name);
    if (after.equals(before)) return;
    if (!this.#options.check && this.#options.write !== false) await replaceFile(path, after);
    await this.#showChange(name, before, after);
  }

  async #showChange(name: string, before: Buffer, after: Buffer): Promise<void> {
    this.#hasChanges = true;
    if (this.#options.list !== false) this.#context.stdout.write(`${name}\n`);
    if (this.#options.diff) this.#context.stdout.write(await unifiedDiff(name, before.toString(), after.toString()));
  }

  /** A problem with one file does not keep the others from being formatted. */
  async #attempt(name: string, work: (path: string) => Promise<void>): Promise<void> {
    try {
      await work(resolve(this.#context.cwd, name));
    } catch (cause) {
      if (cause instanceof DiagnosticError) this.#report(cause.diagnostics);
      else if (cause instanceof Error && "syscall" in cause)
        this.#report([error(`Cannot format ${name}`, cause.message)]);
      else throw cause;
    }
  }

  #report(diagnostics: readonly Diagnostic[]): void {
    const { stderr } = this.#context;
    this.#hasFailed = true;
    stderr.write(`${renderDiagnostics(diagnostics, { color: usesColor(stderr, this.#context) })}\n\n`);
  }
}

function formatBytes(bytes: Buffer, name: string): Buffer {
  const decoded = decodeSource(bytes, name);
  // Which of its values are secret is not known here.
  const secret = TFVARS_NAME.test(name);
  const { text, diagnostics } = decoded.file ? formatFile({ ...decoded.file, secret }) : { ...decoded, text: "" };
  const file = diagnostics[0]?.range?.file;
  if (file) throw new DiagnosticError(withoutSecretDefaults(movedTo({ ...file, secret }, diagnostics)));
  return encodeSource(text);
}

async function unifiedDiff(name: string, before: string, after: string): Promise<string> {
  const { hunksBetween } = await import("../../syntax/line-diff.ts");
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  const span = (start: number, count: number): string => `${count === 0 ? start : start + 1},${count}`;
  const hunks = hunksBetween(linesOf(before), linesOf(after)).flatMap((hunk) => [
    `@@ -${span(hunk.oldStart, hunk.oldCount)} +${span(hunk.newStart, hunk.newCount)} @@\n`,
    ...hunk.lines.map(
      ({ sign, text }) => sign + text + (text.endsWith("\n") ? "" : "\n\\ No newline at end of file\n"),
    ),
  ]);
  return `--- old/${name}\n+++ new/${name}\n${hunks.join("")}`;
}

/** The file is at all times either the old one or the new one. A link stays a link, and permissions are kept. */
async function replaceFile(link: string, bytes: Buffer): Promise<void> {
  const path = await realpath(link);
  await access(path, constants.W_OK);
  const { mode, uid, gid } = await stat(path);
  const temporary = join(dirname(path), `.${basename(path).slice(0, 40)}.${randomUUID()}`);
  const handle = await open(temporary, "wx", 0o600);
  try {
    await handle.writeFile(bytes);
    // Only root may give a file away, as when it formats a user's files from a container.
    await handle.chown(uid, gid).catch(() => undefined);
    await handle.chmod(mode);
    await handle.sync();
    await handle.close();
    await rename(temporary, path);
  } catch (cause) {
    await handle.close();
    await rm(temporary, { force: true });
    throw cause;
  }
}
