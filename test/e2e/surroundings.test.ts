// What only the real CLI shows: how it passes on config, its directory and a provider's long error.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createDriverProject, requiredProviders } from "../support/driver.ts";
import { succeeded } from "../support/process.ts";

test("a project behind a link, with structured config, a sensitive timeout and an error of 80 KB", async () => {
  const files = {
    "main.tf": `${requiredProviders(["probe"])}
      variable "zones" {}
      variable "account" { type = string }
      variable "settings" {
        sensitive = true
        default   = { token = "hush", patience = "7m" }
      }
      module "shared" { source = "../shared" }
      resource "probe_single" "zone" {
        count = length(var.zones)
        v     = provider::probe::read_file("\${module.shared.path}/note.txt")
        timeouts { create = var.settings.patience }
      }
      check "noisy" {
        data "probe_object" "missing" { name = "\${replace(format("%80000s", ""), " ", "x")}-end" }
        assert {
          condition     = data.probe_object.missing.v != ""
          error_message = "It is empty."
        }
      }`,
    "../shared/main.tf": 'output "path" { value = path.module }',
    "../shared/note.txt": "found",
  };
  const project = await createDriverProject(files, ["probe"], { directoryName: "deep/real" });
  const config = "config:\n  test:zones: [north, south]\n  test:account: 098765432198\n";
  project.write({ "Pulumi.dev.yaml": project.read("Pulumi.dev.yaml") + config });
  const link = join(project.root, "link");
  symlinkSync(project.directory, link);

  const up = ["up", "--yes", "--skip-preview", "--diff", "--color=never", "--stack", project.stack];
  const { output } = succeeded(await project.exec("pulumi", up, { cwd: link, env: { PWD: link } }));
  expect(project.lines("calls.txt")).toEqual(["create single v=found", "create single v=found"]);
  expect(output).toMatch(/Pulumi\.dev\.yaml line \d has no quotes.*"account"/);
  expect(output.includes(`Nothing is named "${"x".repeat(80_000)}-end"`)).toBe(true);
  expect(output + project.stateText()).not.toMatch(/hush|"7m"/);
});
