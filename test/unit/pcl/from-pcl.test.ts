import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, it } from "vitest";
import { generate } from "../../../src/pcl/from-pcl/generate.ts";
import { generateProject } from "../../../src/pcl/from-pcl/project.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { FakeSchemas, plain } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "../schema/packages.ts";
import { told } from "../schema/program.ts";

// The type has one name on both sides, as most bridged ones do, so its arguments are Terraform's.
const mapping = JSON.parse(JSON.stringify(NIMBUS).replaceAll("nimbus_instance", "cloud_compute_server"));
const schemas = () => new FakeSchemas([NATIVE, CLOUD], [mapping]);
const environment = { PULUMI_HOME: temporaryDirectory() };

async function translated(program: string | Record<string, string>, strict = true) {
  const sources = Object.entries(typeof program === "string" ? { "main.pp": program } : program);
  const read = async (directory: string) =>
    sources.filter(([name]) => posix.dirname(name) === directory).map(([name, text]) => ({ name, text }));
  const { files, diagnostics } = await generate({ read, schemas: schemas(), environment, strict });
  return { files, text: files.get("main.hcl") ?? "", problems: told(diagnostics) };
}

/** Runs the translation against a fake engine, whose resources give their inputs back. */
async function deployed(program: string | Record<string, string>, config: Record<string, string> = {}) {
  const { files, problems } = await translated(program);
  expect(problems).toEqual([]);
  const monitor = new FakeMonitor({ onInvoke: ({ arguments: inputs }) => ({ outputs: new Map(inputs) }) });
  const settings = monitor.settings(temporaryDirectory(Object.fromEntries(files)), {
    schemas: schemas(),
    environment,
    config: new Map(Object.entries(config).map(([key, value]) => [`test:${key}`, value])),
  });
  expect(told((await runProgram(settings)).diagnostics)).toEqual([]);
  return {
    monitor,
    outputs: plain(monitor.stackOutputs ?? new Map()),
    names: monitor.registrations
      .map(({ name }) => name)
      .slice(1)
      .sort(),
    inputsOf: (name: string) => plain(monitor.registration(name).inputs),
  };
}

describe("the code", () => {
  it("is formatted, in snake case, and has all the comments", async () => {
    const { text } = await translated(`// About the file.

/* The size. */
config diskSize int { default = 10 } // in GB
// First local.
someName = "a" # beside
otherName = {
    // Inside.
    "plainKey": 1, // one
    "other key": [someName,
       diskSize],
}

resource thing "native:apps/v1:Thing" {
    // Its logical name.
    __logicalName = "the thing"
    HTTPPort = 80 // the port

    # Nested.
    tree = { leafValue: someName, subTrees: [{ leafValue = "b" }] }
    options {
        // Keep it.
        protect = true
    }
    // Last words.
}
// The end.
`);
    expect(text).toBe(`# About the file.

/* The size. */
variable "diskSize" {
  type    = number
  default = 10
} # in GB

locals {
  # First local.
  some_name = "a" # beside
  other_name = {
    # Inside.
    plainKey = 1 # one
    "other key" = [local.some_name,
    var.diskSize]
  }
}

# Its logical name.
# Last words.
resource "native_apps_v1_thing" "thing" {
  http_port = 80 # the port

  # Nested.
  tree = { leaf_value = local.some_name, sub_trees = [{ leaf_value = "b" }] }

  pulumi {
    name = "the thing"
    # Keep it.
    protect = true
  }
}

# The end.
`);
  });

  it("has a block for an invoke that runs once, and a call for any other", async () => {
    const { text } = await translated(`
image = invoke("cloud:compute:getImage", { name = "a" })
output same { value = invoke("cloud:compute:getImage", { name = "a" }).ownerIds }
output each { value = [for n in ["b"] : invoke("cloud:compute:getImage", { name = n }).ownerIds] }
output ordered { value = invoke("native:joinAll", "x", "y") }`);
    expect(text.match(/^data .*/gm)).toEqual(['data "cloud_compute_image" "image" {']);
    expect(text).toContain("value = data.cloud_compute_image.image.owner_ids");
    expect(text).toContain("provider::cloud::compute_get_image({ name = n }).owner_ids");
    expect(text).toContain('provider::native::join_all("x", "y")');
  });

  it("closes a bracket on its own line when it opens one", async () => {
    const { text } = await translated('# Licence.\n\na = {\n b = [\n"c"] }');
    expect(text).toBe('# Licence.\n\nlocals {\n  a = {\n    b = [\n      "c"\n    ]\n  }\n}\n');
  });

  it("keeps a file for each file, and a directory for each component", async () => {
    const { files } = await translated({ "a.pp": 'component c "./parts/one" {}', "b.pp": "", "parts/one/x.pp": "" });
    expect([...files.keys()].sort()).toEqual(["a.hcl", "b.hcl", "parts/one/x.hcl"]);
    expect((await translated({})).files).toEqual(new Map([["main.hcl", ""]]));
  });
});

describe("the meaning", () => {
  it("has Pulumi's keys wherever an object's keys show", async () => {
    const { outputs, inputsOf } = await deployed(
      `
config given {}
literal = { leafValue = "literal" }
resource a "native:apps/v1:Thing" {
  tree = { leafValue = "a", subTrees = [for name in ["b"] : { leafValue = name }] }
  routes = { "keep_me" = { urlPath = "/" }, url_path = { urlPath = "/x" } }
  extra = { camelCase = 1, snake_case = 2 }
}
resource b "native:apps/v1:Thing" {
  tree = true ? a.tree : null
  extra = a.routes
}
resource c "native:apps/v1:Thing" { tree = given }
output json { value = toJSON(a.routes["keep_me"]) }
output keys { value = [for key, _ in a.routes.keep_me : key] }
output entry { value = entries(a.routes)[0].value.urlPath }
output computed { value = a.tree["leaf\${"Value"}"] }
output literalKey { value = a.tree["leafValue"] }
output looked { value = lookup(a.tree, "leafValue", "none") }
output splat { value = a.tree.subTrees[*].leafValue }
output mixed { value = [a.routes.keep_me, literal][0].urlPath }
output either { value = try(a.tree, literal).leafValue }
output urns { value = [a, b][*].urn }`,
      { given: '{"leafValue": "config"}' },
    );
    const route = (urlPath: string) => ({ urlPath, retries: 3 });
    expect(inputsOf("a").extra).toEqual({ camelCase: 1, snake_case: 2 });
    expect(inputsOf("b").extra).toEqual({ keep_me: route("/"), url_path: route("/x") });
    expect(inputsOf("b").tree).toEqual(inputsOf("a").tree);
    expect(inputsOf("c").tree).toEqual({ leafValue: "config" });
    expect(outputs).toEqual({
      json: '{"retries":3,"urlPath":"/"}',
      keys: ["retries", "urlPath"],
      entry: "/",
      computed: "a",
      literalKey: "a",
      looked: "a",
      splat: ["b"],
      mixed: "/",
      either: "a",
      urns: ["a", "b"].map((name) => `urn:pulumi:dev::test::native:apps/v1:Thing::${name}`),
    });
  });

  it("sees through the lists and sets of a Terraform schema", async () => {
    const { outputs, inputsOf } = await deployed(`
resource a "cloud:compute:Server" {
  image = "x"
  bootDisk = { sizeGb = 8 }
  zones = ["z"]
  options { ignoreChanges = [bootDisk.sizeGb, "disks[*].sizeGb"] }
}
output size { value = a.bootDisk.sizeGb }
output zone { value = a.zones[0] }`);
    expect(inputsOf("a")).toMatchObject({ bootDisk: { sizeGb: 8 }, zones: ["z"] });
    expect(outputs).toEqual({ size: 8, zone: "z" });
  });

  it("names the instances of every kind of range as PCL does, also in components", async () => {
    const thing = (name: string, range: string, size: string) =>
      `resource ${name} "native:apps/v1:Thing" {\n options { range = ${range} }\n extra = ${size}\n}\n`;
    const { names, inputsOf } = await deployed({
      "main.pp": `${thing("n", "1 + 1", "range.value")}${thing("l", 'true ? ["x"] : []', "range")}
${thing("m", "{ k = 1 }", "range.value")}${thing("off", "1 > 2", "0")}${thing("after", "n", "range.value.extra")}
component c "./my-part" {\n options { range = 1 }\n version = range.value\n}`,
      "my-part/main.pp": `config version int {}\n${thing("inner", "true", "version")}`,
    });
    expect(names).toEqual(["after-0", "after-1", "c-0", "c-0-inner", "l-0", "m-k", "n-0", "n-1"]);
    expect(["l-0", "m-k", "after-1", "c-0-inner"].map((name) => inputsOf(name).extra)).toEqual([
      { key: 0, value: "x" },
      1,
      1,
      0,
    ]);
  });

  it("keeps names apart", async () => {
    const { outputs } = await deployed(`
config a { default = 1 }
myName = "camel"
my_name = "snake"
output locals { value = [myName, my_name] }
output hidden { value = [for var, local in [5] : "\${var}\${local}\${a}\${myName}"] }
output template { value = "%{ for var in [2] }\${var + a}%{ endfor }" }
output shadowed { value = [for myName in ["loop"] : myName] }
output "not an identifier" { value = { (myName) = 1, "\${my_name}" = 2, for = 3 } }`);
    expect(outputs).toEqual({
      locals: ["camel", "snake"],
      hidden: ["051camel"],
      template: "3",
      shadowed: ["loop"],
      "not an identifier": { camel: 1, snake: 2, for: 3 },
    });
  });

  it("keeps heredocs whole, wherever they stand", async () => {
    const { outputs } = await deployed(`
name = "x"
config text string {
  default = <<-EOT
    one
      // \${name}
    EOT
}
output a {
  value = [text, secret(<<EOT
two
EOT
)]
}
output b {
  value = {
    k = <<EOT
\${name}
EOT
  }
}`);
    expect(outputs).toEqual({ a: ["one\n  // x\n", { secret: "two\n" }], b: { k: "x\n" } });
  });

  it("reads config as PCL does", async () => {
    const { outputs } = await deployed(
      `
config partial "object({ a = int, b = string })" {}
config mixed "list(any)" {}
config nothing string { nullable = true }
config derived string { default = "\${stack()}-x" }
config text { default = "a" }
output all { value = [partial, mixed, nothing, derived, text] }`,
      { partial: '{"a": 1}', mixed: '[1, "a", {}]', text: "007" },
    );
    expect(outputs.all).toEqual([{ a: 1, b: null }, [1, "a", {}], null, "dev-x", "007"]);
  });

  it("translates options", async () => {
    const { monitor } = await deployed(`
resource many "native:apps/v1:Thing" { \n options { range = 2 }\n }
all = [for thing in many : thing]
early = false
resource a "native:apps/v1:Thing" {
  options {
    dependsOn = all
    deleteBeforeReplace = !early
    ignoreChanges = [tree.subTrees[0].leafValue, "routes.*.urlPath"]
    hideDiffs = [routes["a.b"]]
    aliases = [{ noParent = true }]
  }
}`);
    expect(monitor.registration("a")).toMatchObject({
      dependencies: [monitor.registration("many-0").urn, monitor.registration("many-1").urn],
      deleteBeforeReplace: true,
      ignoreChanges: ["tree.subTrees[0].leafValue", "routes[*].urlPath"],
      hideDiffs: ['routes["a.b"]'],
      aliases: expect.arrayContaining([{ noParent: true }]),
    });
  });

  it("follows a long chain of locals", async () => {
    const chain = Array.from({ length: 2000 }, (_, index) => `a${index} = a${index + 1}`).join("\n");
    expect((await translated(`${chain}\na2000 = 1`)).text).toMatch(/a0 += local\.a1\n/);
  });
});

describe("what cannot be translated", () => {
  const program = `resource a "native:apps/v1:Thng" { someInput = missing }
resource b "native:apps/v1:Thing" { sise = frobnicate(1) }
resource c "absent:index:Thing" {}
output o { value = b.tre }`;

  it("is a located error when generation is strict", async () => {
    const { files, problems } = await translated(program);
    expect(files.size).toBe(0);
    expect(problems.map((problem) => problem.replace(/«.*» /, ""))).toEqual([
      "3 The schema of absent could not be loaded: no resource plugin 'absent' found",
      '1 The package native has no resource type "native:apps/v1:Thng". Did you mean "native:apps/v1:Thing"?',
      '1 "missing" is not declared, or depends on itself.',
      '2 There is no property named "sise" here. Did you mean "size"?',
      '2 PCL has no function "frobnicate" that takes these arguments.',
      '4 There is no property named "tre" here. Did you mean "tree"?',
    ]);
  });

  it("is otherwise a warning, beside code to be finished", async () => {
    const { text, problems } = await translated(program, false);
    expect(problems.filter((problem) => problem.startsWith("warning"))).toHaveLength(6);
    expect(text).toContain("some_input = missing");
    expect(text).toContain('sise = notImplemented("frobnicate(1)")');
    expect(text).toContain('resource "absent_thing" "c" {}');
  });

  it.each([
    ["a = (", /^1 /],
    ["widget x {}", /PCL has no "widget" block/],
    ["a = 1\nconfig a {}", /"a" is also declared in main.pp line 1/],
    ['component c "./" {}', /contains itself/],
    ['component c "./none" {}', /no \.pp files in none/],
    ['resource a "native:Native" {\n options { protcet = true }\n}', /no option "protcet"/],
  ])("includes %j", async (text, problem) => {
    expect((await translated(text)).problems).toEqual([expect.stringMatching(problem)]);
  });
});

describe("a project", () => {
  async function write(files: Record<string, string>, settings: Record<string, unknown>) {
    const [sourceDirectory, targetDirectory] = [join(temporaryDirectory(files), "program"), temporaryDirectory()];
    const options = { sourceDirectory, targetDirectory, settings, sdks: [], environment, strict: true };
    const diagnostics = await generateProject({ ...options, schemas: schemas() });
    return { diagnostics, targetDirectory, read: (name: string) => readFileSync(join(targetDirectory, name), "utf8") };
  }

  it("keeps its settings, and states each package's version once", async () => {
    const program = 'resource a "native:Native" {\n options { version = "1.2.0" }\n}\nroot = rootDirectory()';
    const config = { day: { default: "2024-01-01" } };
    const settings = { runtime: "yaml", name: "p", main: "src/app", config, AdditionalKeys: { resources: {} } };
    const { read } = await write({ "program/main.pp": program }, settings);
    expect(read("Pulumi.yaml")).toBe(
      'name: p\nruntime: hcl\nmain: src/app\nconfig:\n  day:\n    default: "2024-01-01"\n',
    );
    expect(read("src/app/main.hcl").match(/version = .*/g)).toEqual(['version = "1.2.0"']);
    expect(read("src/app/main.hcl")).toContain('abspath("${path.root}/../..")');
  });

  it("is not written outside its directory", async () => {
    const files = { "program/main.pp": 'component c "../shared" {}', "shared/main.pp": "" };
    const { diagnostics, targetDirectory } = await write(files, { name: "p" });
    expect(diagnostics.map(({ summary }) => summary)).toEqual(["File outside the project"]);
    expect(existsSync(join(targetDirectory, "Pulumi.yaml"))).toBe(false);
  });
});
