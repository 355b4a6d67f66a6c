import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fetchModules } from "../../host/install.ts";
import { PROVIDER_LOCK_FILE_NAME } from "../../packages/lock.ts";
import { type Upgraded, upgradeProviders } from "../../packages/upgrade.ts";
import { writeAtomically } from "../../sources/files.ts";
import { type Pin, type Pins, readLock } from "../../sources/lock-file.ts";
import { DiagnosticError, hasErrors } from "../../syntax/diagnostic.ts";
import { renderDiagnostics } from "../../syntax/render.ts";
import { defineCommand, EXIT_SUCCESS, UsageError, usesColor } from "../command.ts";
import { findProject } from "../project.ts";

const SHORT_DIGEST = 12;
const NEW_FORMAT = `pulumi-hcl.lock.json now has format 2.
A fetched module's path.module is .terraform/modules/<key>, as in Terraform, and no longer a directory of the cache.
A resource that was given the old path will change, so preview each stack.
`;

export const command = defineCommand({
  operands: "[directory]",
  maxOperands: 1,
  description: `Moves each remote module and each provider to the newest version that its source and constraint allow, and
records that in pulumi-hcl.lock.json and pulumi-hcl.providers.json.
Nothing is deployed: look at the result with \`pulumi preview\`.`,
  options: {
    modules: { type: "boolean", description: "Upgrade only the modules" },
    providers: { type: "boolean", description: "Upgrade only the providers" },
  },
  examples: ["pulumi-hcl upgrade", "pulumi-hcl upgrade --modules infra"],
  async run({ options, operands: [directory = "."] }, context) {
    const { cwd, environment, stdout, stderr } = context;
    const start = resolve(cwd, directory);
    if (!statSync(start, { throwIfNoEntry: false })?.isDirectory())
      throw new UsageError(`${start} is not a directory.`);
    const project = await findProject(start);
    if (!project) throw new UsageError(`There is no Pulumi.yaml or PulumiPlugin.yaml in ${start} or above it.`);
    const progress = (message: string): void => void stderr.write(`${message}\n`);
    const place = { ...project, environment, progress, signal: new AbortController().signal };

    const upgrade = options.modules || !options.providers;
    const before = await readLock(place.projectDirectory);
    const { roots, record } = await fetchModules({ ...place, upgrade });
    const diagnostics = roots.flatMap((root) => root.diagnostics);
    if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
    if (diagnostics.length > 0) progress(renderDiagnostics(diagnostics, { color: usesColor(stderr, context) }));
    const providers = await restoringOnFailure(join(place.projectDirectory, PROVIDER_LOCK_FILE_NAME), async () => {
      const upgraded = options.providers || !options.modules ? await upgradeProviders(roots, place) : undefined;
      await record();
      return upgraded;
    });
    if (upgrade) {
      const after = await readLock(place.projectDirectory);
      const changes = describeChanges(before?.pins ?? new Map(), after?.pins ?? new Map());
      stdout.write(`${changes.join("\n") || "All modules are up to date."}\n`);
      // A damaged file may have been of the old format.
      if (before?.format !== after?.format) stdout.write(NEW_FORMAT);
    }
    for (const line of providers ? describeProviders(providers) : []) stdout.write(`${line}\n`);
    return EXIT_SUCCESS;
  },
});

/** Two files cannot be written at once, so the first is put back if the second fails. */
async function restoringOnFailure<Result>(file: string, work: () => Promise<Result>): Promise<Result> {
  const read = (): Buffer | undefined => (existsSync(file) ? readFileSync(file) : undefined);
  const before = read();
  try {
    return await work();
  } catch (cause) {
    if (before === undefined) rmSync(file, { force: true });
    else if (!read()?.equals(before)) await writeAtomically(file, before);
    throw cause;
  }
}

function describeChanges(before: Pins, after: Pins): string[] {
  const changes = [...after].flatMap(([key, pin]) => {
    const old = before.get(key);
    if (!old) return `Added ${pin.source} ${release(pin)}`;
    if (old.version !== pin.version) return `Upgraded ${pin.source} from ${release(old)} to ${release(pin)}`;
    return old.content === pin.content ? [] : `Upgraded ${pin.source} from ${digest(old)} to ${digest(pin)}`;
  });
  const removals = [...before].filter(([key]) => !after.has(key));
  return [...changes, ...removals.map(([, pin]) => `Removed ${pin.source} ${release(pin)}`)];
}

function describeProviders({ before, after, needsInstall }: Upgraded): string[] {
  const changes = [...new Set([...after.keys(), ...before.keys()])].sort().flatMap((source) => {
    const [from, to] = [before.get(source), after.get(source)];
    if (from === to) return [];
    if (to === undefined) return `Unpinned ${source}`;
    return from === undefined ? `Added ${source} ${to}` : `Upgraded ${source} from ${from} to ${to}`;
  });
  if (needsInstall) return [...changes, "Run `pulumi install` to bring sdks/ up to date."];
  return changes.length === 0 && after.size > 0 ? ["All providers are up to date."] : changes;
}

function release(pin: Pin): string {
  return pin.version ?? digest(pin);
}

function digest({ content }: Pin): string {
  return content.replace(/^\w+:/, "").slice(0, SHORT_DIGEST);
}
