import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, describe, expect, it } from "vitest";
import { decode, encode, type Sent } from "../../../proto/codec.ts";
import { ParameterizeRequest } from "../../../proto/generated/provider.ts";
import { nameOfSource } from "../../../src/component/packaged/arguments.ts";
import { ModulePlugin } from "../../../src/component/packaged/module-plugin.ts";
import { readParameter } from "../../../src/component/packaged/parameter.ts";
import { describeError } from "../../../src/host/describe-error.ts";
import { parseSource } from "../../../src/sources/address.ts";
import { constructed, literal, shownProperties } from "../../support/components.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import {
  basic,
  bytes,
  json,
  makeCertificate,
  makeRepository,
  publish,
  requiring,
  startServer,
  tarball,
} from "../../support/module-servers.ts";

const LOCK_FILE = "pulumi-hcl.packages.json";
const certificate = makeCertificate(temporaryDirectory());
const [web, registry] = await Promise.all([startServer(), startServer(certificate)]);
afterAll(() => {
  web.close();
  registry.close();
});

const saying = (word: string) => `output "word" { value = "${word}" }\n`;
const archive = async (path: string, files: Record<string, string>) => web.serve(path, bytes(await tarball(files)));
const release = async (word: string) => json({ location: await archive(`/${word}.tgz`, { "main.tf": saying(word) }) });
const failure = (work: Promise<unknown>) => work.then(() => "It succeeded.", describeError);

/** A project on a machine whose caches are empty at each command. */
function projectWith(files: Files = {}) {
  const directory = temporaryDirectory({ "Pulumi.yaml": "name: test\nruntime: yaml\n", ...files });
  const messages: string[] = [];
  const open = async (request: Sent<typeof ParameterizeRequest>, command: string) => {
    const environment = { PULUMI_HOME: temporaryDirectory(), SSL_CERT_FILE: certificate.file, PATH: process.env.PATH };
    const monitor = new FakeMonitor();
    const services = monitor.settings(directory, { environment });
    const plugin = new ModulePlugin({
      directory,
      cliArguments: async () => command.split(" "),
      progress: (line) => messages.push(line),
    });
    await plugin.parameterize(decode(ParameterizeRequest, encode(ParameterizeRequest, request)), services);
    const settingsOf = (module = "index") => ({ ...services, ...plugin.placeOf({ module, name: "Module" }) });
    const parameter = Buffer.from(plugin.layout().parameterization?.parameter ?? "", "base64");
    return { ...plugin.layout(), parameter, settingsOf, monitor };
  };
  const stored = (value: Uint8Array) => open({ value: { name: "", version: "", value } }, "pulumi up");
  return {
    directory,
    messages,
    stored,
    add: (...args: string[]) => open({ args: { args } }, "pulumi package add"),
    install: (...args: string[]) => open({ args: { args } }, "pulumi install"),
    getSchema: (...args: string[]) => open({ args: { args } }, "pulumi package get-schema"),
    /** The outputs of a component, from the parameter alone. */
    async run({ parameter }: { parameter: Uint8Array }, inputs = "{}", module?: string) {
      return shownProperties(await constructed((await stored(parameter)).settingsOf(module), literal(inputs).entries));
    },
  };
}

const outputs = (text: string) => shownProperties(literal(text).entries);
const said = (word: string) => outputs(`{ word = "${word}" }`);
const pathsIn = (parameter: Uint8Array) =>
  readParameter(parameter).fileSets.flatMap((files) =>
    files.flatMap(({ path, text }) => (text === undefined ? [] : path)),
  );

describe("a package", () => {
  it("holds the module with its submodules and all that they call, but no credential", async () => {
    const inner = web.serve(
      "/inner.tgz",
      requiring(basic("me:s3cret"), bytes(await tarball({ "main.tf": saying("in") }))),
    );
    const source = await archive("/outer.tgz", {
      "pkg/main.tf": 'module "near" { source = "../near" }\noutput "word" { value = module.near.word }',
      "near/main.tf": `module "far" { source = "${inner.replace("//", "//me:s3cret@")}" }
        output "word" { value = module.far.word }`,
      "pkg/modules/Flow_Log/main.tf": saying("sub"),
      "pkg/modules/broken/main.tf": "output {",
      "other/main.tf": saying("unused"),
    });
    const project = projectWith();
    const added = await project.add(`${source}//pkg?key=s3cret`);
    expect([added.name, added.version, added.components.map(({ module }) => module)]).toEqual([
      "pkg",
      "0.0.0",
      ["index", "flow-log"],
    ]);
    expect(project.messages.join("\n")).toMatch(/may hold a credential.*submodule broken is left out.*main.tf line 1/s);
    const written = [gunzipSync(added.parameter), readFileSync(join(project.directory, LOCK_FILE)), added.description];
    expect([...written, ...project.messages].join()).not.toContain("s3cret");
    expect(pathsIn(added.parameter)).not.toContain("other/main.tf");

    for (const path of ["/inner.tgz", "/outer.tgz"]) web.serve(path, bytes("gone"));
    expect(await project.run(added)).toBe(said("in"));
    expect(await project.run(added, "{}", "flow-log")).toBe(said("sub"));
  });

  it("holds the files that a run can need, under a path.module that every machine has", async () => {
    const project = projectWith({
      "lib/net/main.tf": `
        output "path" { value = path.module }
        output "texts" {
          value = [file("\${path.module}/../shared/a.txt"), file("\${path.module}/docs/\${"b"}.md"), file("\${path.root}/own.txt")]
        }
        output "bytes" { value = filebase64("\${path.module}/data/link") }`,
      "lib/net/data/raw": new Uint8Array([255, 0]),
      "lib/net/run.sh": "",
      "lib/shared/a.txt": "a",
      "lib/net/docs/b.md": "b",
      "own.txt": "the caller's",
      ...Object.fromEntries(
        ["shared/other", "net/README.md", "net/examples/main.tf", "net/.env", "net/a.tfvars", "net/data/x.tfstate"].map(
          (path) => [`lib/${path}`, "left out"],
        ),
      ),
    });
    symlinkSync("raw", join(project.directory, "lib/net/data/link"));
    chmodSync(join(project.directory, "lib/net/run.sh"), 0o755);
    const added = await project.add("./lib/net");
    expect(pathsIn(added.parameter)).toEqual(["net/docs/b.md", "net/main.tf", "net/run.sh", "shared/a.txt"]);
    rmSync(join(project.directory, "lib"), { recursive: true });
    const path = ".terraform/packages/net/index/net";
    expect(await project.run(added)).toBe(
      outputs(`{ bytes = "/wA=", path = "${path}", texts = ["a", "b", "the caller's"] }`),
    );
    expect(statSync(join(project.directory, path, "run.sh")).mode & 0o100).toBe(0o100);
  });

  it("holds nothing that a download's links lead to outside it", async () => {
    const outside = temporaryDirectory({ key: "private" });
    const repository = makeRepository(temporaryDirectory());
    symlinkSync(join(outside, "key"), join(repository.directory, "key"));
    repository.commit({ "main.tf": `# \${path.module}/${"../".repeat(20)}${outside}/key\n` });
    const added = await projectWith().add(`git::file://${repository.directory}`, "--name=net");
    expect(pathsIn(added.parameter)).toEqual(["main.tf"]);
  });

  it("runs no other module than it was made with", async () => {
    const [one, two] = [await archive("/1.tgz", { "main.tf": "" }), await archive("/2.tgz", { "main.tf": "" })];
    const call = 'module "m" { source = var.from }';
    const project = projectWith({
      "a/main.tf": `variable "from" { default = "${one}" }\n${call}`,
      "b/main.tf": `variable "from" {}\n${call}`,
    });
    const run = project.run(await project.add("./a"), `{ from = "${two}" }`);
    expect(await failure(run)).toMatch(/Module is not in the package\s+on main.tf line 2/);
    expect(await failure(project.add("./b"))).toMatch(/Module cannot be packaged\s+on main.tf line 2/);
  });

  it("is refused if it is damaged, or of a later format", async () => {
    const project = projectWith({ "net/main.tf": "" });
    const { parameter } = await project.add("./net");
    const edited = (from: string, to: string) => gzipSync(gunzipSync(parameter).toString().replace(from, to));
    expect(await failure(project.stored(parameter.subarray(0, -1)))).toContain("Damaged package");
    expect(await failure(project.stored(edited('"main.tf"', '"../main.tf"')))).toContain("Damaged package");
    expect(await failure(project.stored(edited('"format":1', '"format":2')))).toContain("from a newer release");
  });

  it("of format 1 still opens", async () => {
    const document = {
      format: 1,
      name: "net",
      version: "1.0.0",
      providers: { index: {} },
      calls: [{ key: "index", source: "acme/net/aws", fileSet: 0, directory: "." }],
      fileSets: [[{ path: "." }, { path: "main.tf", text: saying("old") }]],
    };
    expect(await projectWith().run({ parameter: gzipSync(JSON.stringify(document)) })).toBe(said("old"));
  });
});

describe("the lock file", () => {
  it("keeps an install to the release that was added, and tells when that has changed", async () => {
    const source = publish(registry, "acme/net/aws", { "1.0.0": await release("one") });
    const project = projectWith();
    await project.getSchema(source);
    expect(existsSync(join(project.directory, LOCK_FILE))).toBe(false);
    const added = await project.add(source, "~> 1.0");
    expect([added.name, added.version]).toEqual(["net-aws", "1.0.0"]);

    publish(registry, "acme/net/aws", { "1.0.0": await release("one"), "1.1.0": await release("two") });
    expect((await project.install(source, "~> 1.0")).parameter).toEqual(added.parameter);
    expect(await project.run(await project.add(source, "~> 1.0"))).toBe(said("two"));

    publish(registry, "acme/net/aws", { "1.1.0": await release("swapped") });
    for (const command of [project.install, project.add]) {
      expect(await failure(command(source, "~> 1.0"))).toMatch(/Module has changed.*from pulumi-hcl.packages.json/s);
    }
    expect(await failure(project.add(source, "3.0.0"))).toMatch(/no release that matches.*newest versions are 1.1.0/);
  });

  it("keeps an install to the commit that was added", async () => {
    const repository = makeRepository(join(temporaryDirectory(), "net.git"));
    repository.commit({ "main.tf": saying("one") });
    repository.git("tag", "v1.2.0");
    const [project, source] = [projectWith(), `git::file://${repository.directory}?ref=v1.2.0`];
    expect(await project.add(source)).toMatchObject({ name: "net", version: "1.2.0" });
    repository.commit({ "main.tf": saying("two") });
    repository.git("tag", "--force", "v1.2.0");
    expect(await project.run(await project.install(source))).toBe(said("one"));
  });

  it.each([
    ["<<<<<<<", "Damaged lock file"],
    ['{ "formatVersion": 1, "packages": { "net": {} } }', "Damaged lock file"],
    ['{ "formatVersion": 2 }', "Lock file from a newer release"],
  ])("is refused if it is %s", async (text, summary) => {
    expect(await failure(projectWith({ [LOCK_FILE]: text, "net/main.tf": "" }).install("./net"))).toContain(summary);
  });
});

it.each([
  ["acme/net/aws", "net-aws"],
  ["acme/net/aws//modules/Flow_Log", "flow-log"],
  ["git@example.com:net.git?ref=v1", "net"],
  ["https://example.com/a/net-1.2.tar.gz//*", "net-1-2"],
  ["/modules/net/", "net"],
])("names the package of %s", (source, name) => {
  expect(nameOfSource(parseSource(source))).toBe(name);
});

it.each([
  [[], "The module's source is missing"],
  [["./net", "1.0.0", "more"], "too many arguments"],
  [["./net", "--title", "a"], 'no option "title"'],
  [["./net", "--name"], "--name needs a value"],
  [["./net", "--name", "a:b"], '"a:b" cannot name a package'],
  [["./net", "--name", "hcl"], '"hcl" is reserved'],
  [["./1st"], 'Choose another with "-- --name NAME"'],
  [["./net", "1.0.0"], 'Only a module from a registry takes a "version"'],
  [["./nowhere"], "There is no directory or archive"],
  [["net"], 'write "./net"'],
  [["./empty"], "No program files"],
  [["./broken"], "on main.tf line 2"],
])("refuses %j, and writes nothing", async (args, message) => {
  const project = projectWith({ "net/main.tf": "", "1st/main.tf": "", "empty/a": "", "broken/main.tf": "\noutput {" });
  expect(await failure(project.add(...args))).toContain(message);
  expect(existsSync(join(project.directory, LOCK_FILE))).toBe(false);
});
