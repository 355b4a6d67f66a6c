// Builds the real Pulumi CLI and plugins into .tools/bin, from the Go modules pinned in tools/go, and
// installs the clouds' emulators and Neovim meanwhile.
//
//   npm run toolchain              all that the tests need
//   npm run toolchain -- NAME...   just these
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { EMULATOR_NAMES, installEmulators } from "./emulators.mjs";
import { installNeovim } from "./neovim.mjs";
import { fail, isMain, ROOT, TOOLS_BIN } from "./project.mjs";

/** There are several modules because their Pulumi versions clash. Times are for two cores and an empty Go cache. */
const TOOLS = [
  {
    name: "pulumi",
    module: "pulumi",
    package: "github.com/pulumi/pulumi/pkg/v3/cmd/pulumi",
    stamp: "github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v3.277.0",
    takes: "5 minutes",
  },
  {
    name: "pulumi-test-language",
    module: "pulumi",
    package: "github.com/pulumi/pulumi/pkg/v3/testing/pulumi-test-language",
    takes: "30 seconds",
  },
  // The CLI has most of its packages, so in the CLI's module it compiles little.
  { name: "fake-gcs-server", module: "pulumi", package: "github.com/fsouza/fake-gcs-server", takes: "15 seconds" },
  {
    name: "pulumi-resource-terraform-provider",
    module: "bridge",
    package: "github.com/pulumi/pulumi-terraform-bridge/v3/dynamic",
    stamp: "github.com/pulumi/pulumi-terraform-bridge/v3/dynamic/version.version=v1.1.4",
    takes: "3 minutes",
  },
  {
    name: "pulumi-language-yaml",
    module: "bridge",
    package: "github.com/pulumi/pulumi-yaml/cmd/pulumi-language-yaml",
    takes: "20 seconds",
  },
  {
    name: "pulumi-converter-yaml",
    module: "bridge",
    package: "github.com/pulumi/pulumi-yaml/cmd/pulumi-converter-yaml",
    takes: "20 seconds",
  },
  {
    name: "terraform-provider-time",
    module: "time",
    package: "github.com/hashicorp/terraform-provider-time",
    takes: "20 seconds",
  },
  { name: "terraform-provider-echo", module: "time", package: "./echo", takes: "5 seconds" },
  { name: "terraform-provider-shapes", module: "shapes", package: ".", takes: "30 seconds" },
  ...["probe", "probesdk", "scripted"].map((name) => ({
    name: `terraform-provider-${name}`,
    module: "probes",
    package: `./cmd/terraform-provider-${name}`,
    takes: "20 seconds",
  })),
  {
    name: "terraform-provider-openstack",
    module: "openstack",
    package: "github.com/terraform-provider-openstack/terraform-provider-openstack/v3",
    takes: "a minute",
  },
  // A tool with a `file` is a JSON document that is taken from a Go module as it is, with the `additions` made.
  {
    name: "kubernetes-schema.json",
    module: "kubernetes",
    package: "github.com/pulumi/pulumi-kubernetes/provider/v4",
    file: "cmd/pulumi-resource-kubernetes/schema.json",
    additions: { version: "4.25.0" },
    takes: "10 seconds",
  },
  {
    name: "kubernetes-terraform-mapping.json",
    module: "kubernetes",
    package: "github.com/pulumi/pulumi-kubernetes/provider/v4",
    file: "cmd/pulumi-resource-kubernetes/terraform-mapping.json",
    takes: "a second",
  },
  // A tool with `optional: true` is built only when it is named.
  {
    name: "pulumi-resource-kubernetes",
    module: "kubernetes",
    package: ".",
    stamp: "github.com/pulumi/pulumi-kubernetes/provider/v4/pkg/version.Version=4.25.0",
    takes: "10 minutes",
    optional: true,
  },
];

/** A tool of our own is out of date when a Go file of its module is newer. */
function isUpToDate({ name, module, package: path }) {
  const built = statSync(join(TOOLS_BIN, name), { throwIfNoEntry: false });
  if (!built || !path.startsWith(".")) return built !== undefined;
  const directory = join(ROOT, "tools", "go", module);
  const sources = readdirSync(directory, { recursive: true }).filter((file) => /\.(go|mod)$/.test(file));
  return sources.every((file) => statSync(join(directory, file)).mtimeMs <= built.mtimeMs);
}

/** Builds those that are missing or out of date. With no names, all but the optional ones. */
export function buildTools(names = []) {
  const known = [...TOOLS.map((tool) => tool.name), ...EMULATOR_NAMES, "nvim"];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) fail(`There is no tool named "${unknown}". The tools are: ${known.join(", ")}.`);

  const wanted = TOOLS.filter((tool) => (names.length > 0 ? names.includes(tool.name) : !tool.optional));
  const missing = wanted.filter((tool) => !isUpToDate(tool));
  for (const [index, tool] of missing.entries()) {
    console.log(
      `[${index + 1}/${missing.length}] Building ${tool.name} from source, once. It takes about ${tool.takes}.`,
    );
    buildTool(tool);
  }
  return wanted.map((tool) => tool.name);
}

function buildTool(tool) {
  const { name, package: path, stamp, file, additions } = tool;
  mkdirSync(TOOLS_BIN, { recursive: true });
  // An interrupted build must not leave something that looks finished.
  const partial = join(TOOLS_BIN, `.${name}.${process.pid}`);
  if (file) {
    const { Dir } = JSON.parse(go(tool, "mod", "download", "-json", path));
    writeFileSync(partial, JSON.stringify({ ...JSON.parse(readFileSync(join(Dir, file), "utf8")), ...additions }));
  } else {
    go(tool, "build", "-buildvcs=false", "-o", partial, "-ldflags", stamp ? `-s -w -X ${stamp}` : "-s -w", path);
  }
  renameSync(partial, join(TOOLS_BIN, name));
}

function go({ name, module }, ...args) {
  const { error, status, stdout, stderr } = spawnSync("go", args, {
    cwd: join(ROOT, "tools", "go", module),
    env: { ...process.env, GOWORK: "off" },
    encoding: "utf8",
  });
  if (error?.code === "ENOENT") fail(`Building ${name} needs Go 1.26 or later, and there is no "go" on PATH.`);
  if (status !== 0)
    fail(`${error?.message ?? stdout + stderr.replace(/^go: downloading .*\n/gm, "")}\nCould not build ${name}.`);
  return stdout;
}

if (isMain(import.meta)) {
  const names = process.argv.slice(2);
  const emulators = EMULATOR_NAMES.filter((name) => names.length === 0 || names.includes(name));
  const installed = installEmulators(emulators);
  const editor = names.length === 0 || names.includes("nvim") ? installNeovim() : undefined;
  const built = buildTools(names);
  await Promise.all([installed, editor]);
  console.log(`Ready in .tools: ${[...built, ...emulators].join(", ")}.`);
}
