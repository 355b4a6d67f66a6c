import { statSync } from "node:fs";
import { resolve } from "node:path";
import { installModules } from "../../host/install-modules.ts";
import { unpinProviders } from "../../packages/installation.ts";
import { type Pin, type Pins, readPins } from "../../sources/lock-file.ts";
import { renderDiagnostics } from "../../syntax/render.ts";
import { defineCommand, EXIT_SUCCESS, UsageError, usesColor } from "../command.ts";
import { findProject } from "../project.ts";

const SHORT_DIGEST = 12;

export const command = defineCommand({
  operands: "[directory]",
  maxOperands: 1,
  description: `Moves each remote module to the newest version that its source and constraint allow, and records that in
pulumi-hcl.lock.json. It also forgets the providers' versions, so that \`pulumi install\` chooses them afresh.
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
    const place = { ...project, environment };

    if (options.modules || !options.providers) {
      const before = await readPins(place.projectDirectory);
      const progress = (message: string): void => void stderr.write(`${message}\n`);
      const warnings = await installModules({
        ...place,
        upgrade: true,
        progress,
        signal: new AbortController().signal,
      });
      if (warnings.length > 0) progress(renderDiagnostics(warnings, { color: usesColor(stderr, context) }));
      const changes = describeChanges(before ?? new Map(), (await readPins(place.projectDirectory)) ?? new Map());
      stdout.write(`${changes.join("\n") || "All modules are up to date."}\n`);
    }
    if (options.providers || !options.modules) {
      const unpinned = await unpinProviders(place);
      for (const source of unpinned) stdout.write(`Unpinned ${source}\n`);
      if (unpinned.length > 0) stdout.write("Run `pulumi install` to choose their versions.\n");
    }
    return EXIT_SUCCESS;
  },
});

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

function release(pin: Pin): string {
  return pin.version ?? digest(pin);
}

function digest({ content }: Pin): string {
  return content.replace(/^\w+:/, "").slice(0, SHORT_DIGEST);
}
