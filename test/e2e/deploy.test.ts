import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { createProject, nameOf } from "../support/project.ts";

const SIGNATURE_KEY = "4dabf18193072939515e22adb298388d";

const program = (servers: object, keep = true) => `
  variable "region" { type = string }
  variable "owner" { type = string }
  variable "password" {
    type      = string
    sensitive = true
  }

  locals {
    prefix  = "\${var.owner}-\${var.region}"
    servers = ${JSON.stringify(servers)}
  }

  resource "terraform_data" "network" {
    input = local.prefix
    lifecycle { prevent_destroy = ${keep} }
  }

  resource "terraform_data" "server" {
    for_each         = local.servers
    input            = { network = terraform_data.network.output, size = each.value.size }
    triggers_replace = each.value.image
    lifecycle { create_before_destroy = false }
  }

  resource "terraform_data" "login" {
    input      = "admin:\${var.password}"
    depends_on = [terraform_data.network]
  }

  resource "terraform_data" "first_seen" {
    input = keys(local.servers)
    lifecycle { ignore_changes = [input] }
  }

  output "sizes" { value = { for name, server in terraform_data.server : name => server.output.size } }
  output "network" { value = terraform_data.server["api"].output.network }
  output "login" { value = terraform_data.login.output }
`;

test("a program goes through preview, up, an edit and destroy", async () => {
  const servers = { api: { size: 1, image: "v1" }, db: { size: 4, image: "v1" }, web: { size: 2, image: "v1" } };
  const project = await createProject({ "main.hcl": program(servers) }, { env: { TF_VAR_owner: "ops" } });
  await project.pulumi("config", "set-all", "--plaintext", "region=007", "--plaintext", "password=plum-7731");
  const everything = ["first_seen", "login", "network", 'server["api"]', 'server["db"]', 'server["web"]'];

  expect((await project.preview()).changes).toEqual({ create: everything });
  expect(project.resources()).toEqual([]);
  expect((await project.up()).changes).toEqual({ create: everything });
  expect(await project.outputs()).toEqual({
    sizes: { api: 1, db: 4, web: 2 },
    network: "ops-007",
    login: "admin:plum-7731",
  });

  const [stack, network, api, login] = ["test-dev", "network", 'server["api"]', "login"].map((name) =>
    project.resource(name),
  );
  expect(network).toMatchObject({ type: "pulumi:index:Stash", parent: stack.urn, protect: true });
  expect(api).toMatchObject({ dependencies: [network.urn], propertyDependencies: { input: [network.urn] } });
  expect(api.sourcePosition).toMatch(/main\.hcl#19/);
  expect(login.dependencies).toEqual([network.urn]);
  expect(login.propertyDependencies?.input ?? []).toEqual([]);
  expect(project.resource("first_seen").ignoreChanges).toEqual(["input"]);
  expect(stack.outputs.login).toEqual({ [SIGNATURE_KEY]: expect.any(String), ciphertext: expect.any(String) });
  expect(project.stateText()).not.toContain("plum-7731");

  await project.up("--expect-no-changes");

  const dbId = project.resource('server["db"]').id;
  project.write({ "main.hcl": program({ api: { size: 8, image: "v1" }, db: { size: 4, image: "v2" } }) });
  const edit = await project.up();
  expect(edit.changes).toEqual({ update: ['server["api"]'], replace: ['server["db"]'], delete: ['server["web"]'] });
  const replacement = edit.steps.filter(({ name }) => name === 'server["db"]').map(({ op }) => op);
  expect(replacement).toEqual(["delete-replaced", "replace", "create-replacement"]);
  expect(project.resource('server["api"]').id).toBe(api.id);
  expect(project.resource('server["db"]').id).not.toBe(dbId);

  expect((await project.fails("destroy")).output).toMatch(/protect/);
  project.write({ "main.hcl": program({ api: { size: 8, image: "v1" } }, false) });
  await project.up();
  const order = (await project.destroy()).steps.map(({ urn }) => nameOf(urn));
  expect(order.indexOf("network")).toBeGreaterThan(Math.max(order.indexOf("login"), order.indexOf('server["api"]')));
  expect(project.resources()).toEqual([]);
});

test("a mistake that needs no engine fails before anything is registered, and the stack loses nothing", async () => {
  const project = await createProject({ "main.hcl": 'resource "terraform_data" "kept" {}\n' });
  await project.up();
  const before = project.resources();
  const mistakes = {
    "a syntax error": ['output "a" { value = 1 + }', /expression/i],
    "an unknown reference": ['output "a" { value = terraform_data.nwe.id }', /Did you mean "(terraform_data\.)?new"/],
    "a cycle": ["locals { a = local.a }", /cycle|itself/i],
    "a missing variable": ['variable "region" {}', /pulumi config set (test:)?region/],
  } as const;

  for (const [mistake, [line, message]] of Object.entries(mistakes)) {
    project.write({ "main.hcl": `resource "terraform_data" "new" {}\n\n${line}\n` });
    const { output, steps } = await project.fails("up");
    expect(output, mistake).toContain("on main.hcl line 3");
    expect(output, mistake).toContain(`3: ${line}`);
    expect(output, mistake).toMatch(message);
    expect(steps, mistake).toEqual([]);
    expect(project.resources(), mistake).toEqual(before);
  }
});

test("names that are special to JavaScript or to Pulumi are ordinary keys", async () => {
  const names = ["__proto__", "constructor", "toString", "hasOwnProperty"];
  const project = await createProject({
    "main.hcl": `
      variable "constructor" { type = map(string) }
      variable "__proto__" { type = string }
      locals { toString = var.constructor }
      resource "terraform_data" "__proto__" {
        for_each = merge(local.toString, { "${SIGNATURE_KEY}" = var.__proto__ })
        input    = { (each.key) = each.value }
      }
      module "constructor" {
        source    = "./valueOf"
        __proto__ = merge(values(terraform_data.__proto__)[*].output...)
      }
      output "constructor" { value = jsonencode(module.constructor.__proto__) }
      output "keys" { value = local.toString }`,
    "valueOf/main.hcl": `
      variable "__proto__" {}
      output "__proto__" { value = var.__proto__ }`,
  });
  const entries = names.map((name) => [name, `${name}!`]);
  const config = [`constructor=${JSON.stringify(Object.fromEntries(entries))}`, "__proto__=x"];
  await project.pulumi("config", "set-all", ...config.flatMap((pair) => ["--plaintext", pair]));

  const { changes } = await project.up();
  expect(changes.create).toEqual(
    [...[...names, SIGNATURE_KEY].map((name) => `__proto__["${name}"]`), "constructor"].sort(),
  );
  const outputs = await project.outputs();
  expect(Object.entries(outputs.keys).sort()).toEqual(entries.toSorted());
  expect(Object.entries(JSON.parse(outputs.constructor)).sort()).toEqual([...entries, [SIGNATURE_KEY, "x"]].sort());
  await project.up("--expect-no-changes");

  // The engine would take this for a secret, so it cannot be a stack output.
  project.write({ "more.hcl": `output "bad" { value = { "${SIGNATURE_KEY}" = "1b47061264138c4ac30d75fd1eb44270" } }` });
  expect((await project.fails("preview")).output).toMatch(/"bad" has the key .* which Pulumi reserves/);
});

test("a string of 100 MiB and a map 300 levels deep reach the engine and come back", async () => {
  const deep = `${"{ k = ".repeat(300)}1${" }".repeat(300)}`;
  const project = await createProject({
    "big.txt": "x".repeat(100 * 1024 * 1024),
    "main.hcl": `
      resource "terraform_data" "big" { input = file("big.txt") }
      resource "terraform_data" "deep" { input = ${deep} }
      output "same" { value = [terraform_data.big.input == file("big.txt"), terraform_data.deep.input == ${deep}] }`,
  });
  expect((await project.pulumi("preview")).stdout).toMatch(/\[0\]: true\s+\[1\]: true/);
});

test("the root project, which `npm start` deploys", async () => {
  const project = await createProject({}, { copy: join(ROOT, "examples/hello"), stack: "demo" });
  await project.up();
  expect(await project.outputs()).toEqual({
    message: "Hello from HCL! 2 services are up.",
    urls: { api: "http://api.demo.example.com:8080", web: "https://web.demo.example.com:443" },
  });
});
