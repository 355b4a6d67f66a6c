import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { createProject, type Deployment, type Project } from "../support/project.ts";

/** Each comes from one place. The engine masks config secrets in what it prints, but not what is derived from them. */
const CONFIG_SECRET = "plum-7731";
const PLANTED = /plum-7731|1377-mulp|quince-4417|fig-5520/i;

const BASE = `
  variable "password" { type = string }
  variable "token" {
    type      = string
    ephemeral = true
  }
  locals { derived = upper(strrev(var.password)) }

  resource "command_local_command" "vault" {
    create                    = "cat ../vault.txt"
    logging                   = "none"
    additional_secret_outputs = ["stdout"]
  }
  locals { all = "\${local.derived} \${command_local_command.vault.stdout}" }

  resource "terraform_data" "user" {
    input = { login = local.all }
    provisioner "local-exec" { command = "echo \${local.all} \${var.token} | tee -a ../seen.txt" }
    provisioner "local-exec" {
      command     = "echo $LOGIN; echo $LOGIN >&2; exit 1"
      environment = { LOGIN = local.all }
      on_failure  = continue
    }
  }
  module "inner" {
    source = "./inner"
    login  = local.all
  }
  output "login" { value = module.inner.login }
`;

const FAILING_EXPRESSIONS = `
  output "conversion" { value = tonumber(local.all) }
  output "index" { value = { a = 1 }[local.all] }
  output "function" { value = jsondecode(local.all) }
  output "file" { value = file(local.all) }
  output "pattern" { value = regex("(\${local.all}", "") }
  output "duplicate" { value = { for i in [1, 2] : local.all => i } }
`;

const FAILING_RESOURCES = `
  resource "terraform_data" "keyed" { for_each = toset([local.all]) }
  resource "terraform_data" "checked" {
    lifecycle {
      precondition {
        condition     = local.all == ""
        error_message = "Bad login \${local.all}."
      }
    }
  }
`;

const FAILING_PROVISIONER = `
  resource "terraform_data" "failing" {
    provisioner "local-exec" { command = "echo \${local.all} \${var.token}; \${local.derived}" }
  }
`;

/** State, backups, history, logs and caches: all but the files that the test planted or asked for. */
function filesThatLeak(project: Project) {
  const files = [project.root, join(ROOT, "dist")].flatMap((top) =>
    readdirSync(top, { recursive: true, encoding: "utf8" }).map((name) => join(top, name)),
  );
  const contentOf = (file: string) =>
    statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "latin1") : "";
  return files.filter((file) => !/(vault|seen)\.txt$/.test(file) && PLANTED.test(contentOf(file)));
}

test("a secret in config, a provider's output or a provisioner is never printed or stored in the clear", async () => {
  const project = await createProject({
    "main.hcl": BASE,
    "inner/main.hcl": 'variable "login" {}\noutput "login" { value = var.login }',
    "../vault.txt": "quince-4417",
  });
  project.env.TF_VAR_token = "fig-5520";
  await project.pulumi("config", "set", "--secret", "password", CONFIG_SECRET);
  const expectNoLeak = ({ output }: Deployment) => {
    expect(output).not.toMatch(PLANTED);
    expect(filesThatLeak(project)).toEqual([]);
  };

  expectNoLeak(await project.preview("--diff"));
  expectNoLeak(await project.up("--diff", "--debug"));
  expect(project.lines("../seen.txt")).toEqual(["1377-MULP quince-4417 fig-5520"]);
  expect(await project.outputs()).toEqual({ login: "1377-MULP quince-4417" });

  const failures = [
    { text: FAILING_EXPRESSIONS, lines: [2, 3, 4, 5, 6, 7] },
    { text: FAILING_RESOURCES, lines: [2, 6] },
  ];
  for (const { text, lines } of failures) {
    project.write({ "failure.hcl": text });
    const refused = await project.fails("up");
    for (const line of lines) expect(refused.output).toContain(`on failure.hcl line ${line}:`);
    expectNoLeak(refused);
  }

  project.write({ "failure.hcl": FAILING_PROVISIONER });
  const failed = await project.fails("up", "--diff");
  expect(failed.output).toContain("Its output is hidden");
  expectNoLeak(failed);

  project.write({ "failure.hcl": null, "main.hcl": BASE.replace("type = string", "type = map(number)") });
  expectNoLeak(await project.fails("preview"));
  expectNoLeak(await project.destroy("--diff"));
});
