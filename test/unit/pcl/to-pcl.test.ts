import { describe, expect, test } from "vitest";
import { plain } from "../../support/schemas.ts";
import { deploy, regenerate, toPcl } from "./to-pcl-helper.ts";

const CLOUD = 'pulumi {\n  required_providers {\n    nimbus = { source = "pulumi/cloud" }\n  }\n}\n';

/** What a program and its conversion, turned into HCL again, each register and export. */
async function bothWays(files: Parameters<typeof toPcl>[0], config: Record<string, string> = {}) {
  const converted = await toPcl(files, { instanceOptions: true });
  await regenerate(converted.directory);
  const [before, after] = [await deploy(converted.source, config), await deploy(converted.directory, config)];
  return { ...converted, before, after };
}

test("a program keeps its order, names and comments", async () => {
  const { main, messages } = await toPcl(`# The web tier.

${CLOUD}
# How many there are.
variable "server_count" {
  description = "At least one"
  type        = number
  default     = 2 # for failover
}

locals {
  # Shown in the console.
  display_name = "web-\${pulumi.stack}" // by stack
  banner       = <<-EOT
    Welcome to $\${HOSTNAME}
      of \${local.display_name}
  EOT
}

data "nimbus_image" "base" {
  name = "linux"
}

resource "nimbus_instance" "web_server" {
  image = data.nimbus_image.base.owner_id[0]
  name  = local.display_name

  /* Fast enough. */
  boot_disk {
    size_gb = "20" # the least
  }

  ingress {
    from_port = 80
  }
  # And TLS.
  ingress {
    from_port = 443
  }
}

output "disk_id" {
  value     = nimbus_instance.web_server.boot_disk[0].volume_id
  sensitive = true
}
# The end.
`);
  expect(messages).toEqual([]);
  expect(main).toMatchInlineSnapshot(`
    "# The web tier.

    # How many there are.
    # for failover
    config "serverCount" "number" {
      __logicalName = "server_count"
      description   = "At least one"
      default       = 2
    }

    # Shown in the console.
    displayName = "web-\${stack()}" // by stack

    banner = <<EOT
    Welcome to $\${HOSTNAME}
      of \${displayName}
    EOT

    base = invoke("cloud:compute/getImage:getImage", {
      name = "linux"
    })

    resource "webServer" "cloud:compute/server:Server" {
      __logicalName = "web_server"

      image = base.ownerIds[0]
      name  = displayName

      /* Fast enough. */
      bootDisk = {
        sizeGb = 20 # the least
      }

      ingress = [
        {
          fromPort = 80
        },
        # And TLS.
        {
          fromPort = 443
        },
      ]
    }

    output "diskId" {
      __logicalName = "disk_id"
      value         = secret(webServer.bootDisk.volumeId)
    }

    # The end.
    "
  `);
});

describe("a value is the same after conversion", () => {
  const variables = `
variable "names" { default = ["b", "", "a"] }
variable "ports" {
  type    = map(number)
  default = { http = 80, ssh = 22 }
}
variable "n" { default = 5 }
variable "site" {
  type    = object({ host = string, port = optional(number, 80), tls = optional(object({ on = optional(bool, true) }), {}) })
  default = { host = "h" }
}
locals { fixed = { a = 1, b = 2 } }
`;
  const expressions = [
    '"%{ for i, name in var.names }${i}=${name}%{ if name == "" }?%{ else }!%{ endif } %{ endfor }"',
    '"$${x} ${"$"}${var.n} %%{y} \\n\\"\\u0001"',
    '"${var.n}${""}"',
    "(var.n - (var.n - 1)) * -(var.n + 1)",
    '(var.n > 1 ? var.n < 3 : true) ? "a" : 1',
    '[1, "a", true, var.n == "5"]',
    '{ (var.names[0]) = 1, "a b" = 2, "${var.n}x" = 3, "for" = 4 }',
    "{ for name, port in var.ports : port > 50 => name... }",
    "[for n in var.names : [for names in var.names : n == names && var.n > 1]]",
    '[for key, name in toset(["y", "x", "y"]) : "${key}${name}"]',
    "[local.fixed, local.fixed][*].a",
    "([local.fixed, { a = 3 }][*].a)[1]",
    "local.fixed[*].b",
    "var.site",
    "abs(-var.n)",
    '[alltrue([for n in var.names : n != ""]), anytrue([for n in var.names : n == ""])]',
    'coalesce(var.names[1], "fallback")',
    "coalescelist(slice(var.names, 0, 0), slice(var.names, 1, var.n - 2))",
    "compact(var.names)",
    'concat(var.names, ["x"], ["y"], var.names)',
    '[contains(var.names, "a"), contains(var.names, "c")]',
    "element(var.names, var.n)",
    'format("%s is %d%%", var.names[0], var.n)',
    'join("-", var.names, ["z"])',
    "[keys(var.ports), values(var.ports)]",
    '[lookup(var.ports, "ssh", 0), lookup(var.ports, "dns", 0), lookup(local.fixed, "c", 9)]',
    "merge(local.fixed, { b = var.n, c = 4 })",
    "max([1, var.n]...)",
    'replace("a.b.${var.n}", ".", "/")',
    'strcontains("ab${var.n}", "b5")',
    "tostring(var.n)",
    "zipmap(var.names, [1, 2, 3])",
    'upper(cidrsubnet("10.0.0.0/8", 8, 2))',
    "base64encode(jsonencode(var.ports))",
    'try(var.ports["dns"], one([var.n]))',
    'templatefile("${path.module}/motd.tpl", { who = var.names, n = 1 })',
  ];

  test("for every kind of expression, and each function that is rewritten", async () => {
    const outputs = expressions.map((text, index) => `output "o${index}" {\n  value = ${text}\n}\n`);
    const files = {
      "main.hcl": variables + outputs.join(""),
      "motd.tpl": "%{ for w in who ~}\n${w}${n}\n%{ endfor ~}\n",
    };
    const { before, after, messages } = await bothWays(files, { site: '{"host":"given","port":null}' });
    const byExpression = ({ stackOutputs }: typeof before) =>
      expressions.map((text, index) => [text, plain(stackOutputs ?? new Map())[`o${index}`]]);
    expect(messages).toEqual([]);
    expect(before.stackOutputs?.size).toBe(expressions.length);
    expect(byExpression(after)).toEqual(byExpression(before));
  });
});

describe("keys", () => {
  test("a program's own objects are rebuilt under Pulumi's names, and a schema's under HCL's", async () => {
    const { main, messages } = await toPcl(`${CLOUD}
variable "rules" { type = list(object({ from_port = number })) }
resource "nimbus_instance" "a" {
  image     = "i"
  ingress   = var.rules
  tags      = { cost_centre = "x" }
  filename  = "code.zip"
  boot_disk = var.rules == null ? [] : [{ size_gb = 1 }]
}
resource "nimbus_instance" "b" {
  image = jsonencode(nimbus_instance.a.disk)
  disk  = nimbus_instance.a.disk
  zone  = nimbus_instance.a.boot_disk[*].volume_id
  ingress {
    from_port = 1
  }
  dynamic "ingress" {
    for_each = var.rules
    iterator = rule
    content {
      from_port = rule.value.from_port + rule.key
    }
  }
  dynamic "boot_disk" {
    for_each = nimbus_instance.a.boot_disk
    content {
      size_gb = boot_disk.value.size_gb
    }
  }
}`);
    expect(messages).toEqual([]);
    expect(main).toMatchInlineSnapshot(`
      "config "rules" "list(object({from_port = number}))" {}

      resource "a" "cloud:compute/server:Server" {
        image    = "i"
        ingress  = [for item in rules : { fromPort = item.from_port }]
        tags     = { cost_centre = "x" }
        code     = fileArchive("code.zip")
        bootDisk = rules == null ? null : { sizeGb = 1 }
      }

      ingressBlocks = [for key, rule in rules : {
        fromPort = rule.from_port + key
      }]

      resource "b" "cloud:compute/server:Server" {
        image = toJSON(a.disks == null ? null : [for item in a.disks : { size_gb = item.sizeGb, volume_id = item.volumeId }])
        disks = a.disks
        zones = a.bootDisk == null ? [] : [a.bootDisk.volumeId]
        ingress = [for index in range(1 + length(ingressBlocks)) : index < 1 ? {
          fromPort = 1
        } : ingressBlocks[index - 1]]
        bootDisk = singleOrNone([for bootDisk in(a.bootDisk == null ? [] : [a.bootDisk]) : {
          sizeGb = bootDisk.sizeGb
        }])
      }
      "
    `);
  });

  test("a value whose keys are not known gets a warning", async () => {
    const { messages } = await toPcl(`variable "tree" { type = any }
resource "native_apps_v1_thing" "a" { tree = var.tree }
output "recursive" { value = native_apps_v1_thing.a.tree }
output "whole" { value = native_apps_v1_thing.a }`);
    expect(messages.map((message) => message.split(":", 2).join(":"))).toEqual(
      [2, 3, 4].map((line) => `main.hcl line ${line}: Keys not renamed`),
    );
  });

  test("JSON gives the same as native syntax", async () => {
    const resource = { image: "${local.image}", "//": "a note", ingress: { from_port: 1 }, boot_disk: { size_gb: 2 } };
    const settings = { required_providers: { nimbus: { source: "pulumi/cloud" } } };
    const json = { pulumi: settings, locals: { image: "i" }, resource: { nimbus_instance: { a: resource } } };
    const { main } = await toPcl({ "main.hcl.json": JSON.stringify(json) });
    expect(main).toMatchInlineSnapshot(`
      "image = "i"

      resource "a" "cloud:compute/server:Server" {
        image    = image
        ingress  = [{ fromPort = 1 }]
        bootDisk = { sizeGb = 2 }
      }
      "
    `);
  });
});

describe("options", () => {
  test("each has its counterpart", async () => {
    const { main, messages } = await toPcl(`${CLOUD}
provider "nimbus" {
  region = "north"
}
provider "nimbus" {
  alias  = "south"
  region = "south"
}
resource "nimbus_instance" "a" {
  image = "i"
}
data "nimbus_image" "i" {
  provider   = nimbus.south
  depends_on = [nimbus_instance.a]
}
import {
  to = nimbus_instance.b
  id = "i-123"
}
resource "nimbus_instance" "b" {
  image      = "i"
  provider   = nimbus.south
  depends_on = [data.nimbus_image.i]

  lifecycle {
    create_before_destroy = false
    prevent_destroy       = true
    destroy               = false
    ignore_changes        = [boot_disk[0].size_gb, tags["a.b"]]
    replace_triggered_by  = [nimbus_instance.a.address]
  }
  timeouts {
    create = "5m"
  }
  pulumi {
    name                      = "the b"
    parent                    = nimbus_instance.a
    aliases                   = ["old", { no_parent = true }]
    additional_secret_outputs = [boot_disk[0].volume_id]
    replace_on_changes        = [zone]
    replace_with              = [nimbus_instance.a]
  }
}`);
    expect(messages).toEqual([]);
    expect(main).toMatchInlineSnapshot(`
      "resource "nimbus" "pulumi:providers:cloud" {
        region = "north"
      }

      resource "south" "pulumi:providers:cloud" {
        region = "south"
      }

      resource "a" "cloud:compute/server:Server" {
        image = "i"

        options {
          provider = nimbus
        }
      }

      i = invoke("cloud:compute/getImage:getImage", {}, { provider = south, dependsOn = [a] })

      resource "b" "cloud:compute/server:Server" {
        __logicalName = "the b"

        image = "i"

        options {
          provider                = south
          dependsOn               = [a]
          parent                  = a
          aliases                 = [{ name = "old" }, { noParent = true }]
          additionalSecretOutputs = [bootDisk]
          replaceOnChanges        = [zones]
          replaceWith             = [a]
          protect                 = true
          retainOnDelete          = true
          deleteBeforeReplace     = true
          ignoreChanges           = [bootDisk.sizeGb, tags["a.b"]]
          replacementTrigger      = a.address
          customTimeouts          = { create = "5m" }
          import                  = "i-123"
        }
      }
      "
    `);
  });

  test("Terraform's order of replacement is written out, and create_before_destroy spreads", async () => {
    const { after } = await bothWays({
      "main.tf": `resource "terraform_data" "alone" {}
resource "terraform_data" "needed" {}
resource "terraform_data" "first" {
  input = terraform_data.needed.id
  lifecycle { create_before_destroy = true }
}`,
    });
    const orders = ["alone", "needed", "first"].map((name) => after.registration(name).deleteBeforeReplace);
    expect(orders).toEqual([true, false, false]);
  });

  test("one that differs between instances needs the argument that allows it", async () => {
    const program = `resource "terraform_data" "a" {
  for_each         = toset(["x", "y"])
  triggers_replace = each.key
}`;
    const strict = await toPcl(program);
    expect(strict.main).toContain('replacementTrigger = notImplemented("range.key")');
    expect(strict.main).not.toContain("aliases");
    expect(strict.diagnostics.map(({ summary }) => summary)).toEqual(["Not converted", "Instances get new names"]);
    const { after } = await bothWays(program);
    expect(after.registration("a-y")).toMatchObject({
      aliases: [{ name: 'a["y"]' }],
      replacementTrigger: { value: "y" },
    });
  });
});

describe("modules", () => {
  const files = {
    "main.hcl": `${CLOUD}
provider "nimbus" { region = "north" }
provider "nimbus" {
  alias  = "south"
  region = "south"
}
module "site" {
  source    = "./site"
  count     = 2
  token     = count.index
  providers = { nimbus.backup = nimbus.south }
  lifecycle { ignore_changes = [tags] }
}
module "spare" {
  source    = "./site"
  token     = 7
  providers = { nimbus = nimbus.south, nimbus.backup = nimbus }
  lifecycle { ignore_changes = [tags] }
}
output "ports" { value = concat(module.site[*].token, [module.spare.token]) }`,
    "site/main.hcl": `pulumi {
  required_providers {
    nimbus = { source = "pulumi/cloud", configuration_aliases = [nimbus.backup] }
  }
}
variable "token" { type = number }
resource "nimbus_instance" "web" {
  image = file("\${path.module}/image.txt")
  port  = var.token
}
resource "nimbus_instance" "copy" {
  provider = nimbus.backup
  image    = "i"
}
output "token" { value = nimbus_instance.web.port }`,
    "site/image.txt": "linux",
  };

  test("become components, whose resources have the same inputs and providers, and their old names as aliases", async () => {
    const { files: written, before, after } = await bothWays(files);
    expect(Object.keys(written)).toEqual(["components/site/main.pp", "main.pp", "site/image.txt"]);
    const summary = ({ registrations }: typeof before, nameOf: (each: (typeof registrations)[0]) => unknown) =>
      registrations
        .filter(({ type }) => type.startsWith("cloud:"))
        .map((each) =>
          JSON.stringify([nameOf(each), plain(each.inputs), each.provider?.split("::")[3], each.ignoreChanges]),
        )
        .sort();
    expect(summary(before, ({ name }) => name)).toHaveLength(6);
    expect(summary(after, ({ aliases }) => Object(aliases?.[0]).name)).toEqual(summary(before, ({ name }) => name));
    expect(after.registration("site-1").aliases).toEqual([{ name: "site[1]", type: "hcl:index:Module" }]);
    expect(plain(after.stackOutputs ?? new Map())).toEqual({ ports: [0, 1, 7] });
  });
});

test("a name does not hide a function, or another name", async () => {
  const { main } = await toPcl(`variable "project" {}
locals { project = [for project in [var.project] : length(project)] }
output "length" { value = local.project }`);
  expect(main).toMatchInlineSnapshot(`
    "config "projectConfig" "string" {
      __logicalName = "project"
    }

    projectValue = [for projectItem in [projectConfig] : length(projectItem)]

    output "lengthOutput" {
      __logicalName = "length"
      value         = projectValue
    }
    "
  `);
});

test("components may feed each other, but not themselves through anything else", async () => {
  const call = (name: string, input: string) => `module "${name}" {\n  source = "./m"\n  v = ${input}\n}\n`;
  const { messages } = await toPcl({
    "main.hcl": `${call("a", "module.b.out")}${call("b", "module.a.out")}${call("c", "local.c")}${call("d", "module.d.out")}locals { c = module.c.out }`,
    "m/main.hcl": 'variable "v" {}\noutput "out" { value = 1 }',
  });
  expect(messages.map((message) => message.split(": In PCL")[0])).toEqual([
    "main.hcl line 11: Not converted",
    "main.hcl line 15: Not converted",
  ]);
});

test("what PCL cannot say gets a located warning and a notImplemented", async () => {
  const { main, diagnostics, messages } = await toPcl(`variable "v" {
  validation {
    condition     = var.v != ""
    error_message = "Empty."
  }
}
resource "terraform_data" "a" {
  input = upper(var.v)
  lifecycle {
    precondition {
      condition     = var.v != "a"
      error_message = "No."
    }
  }
  provisioner "local-exec" {
    command = "echo \${self.id}"
  }
}
moved {
  from = terraform_data.old
  to   = terraform_data.a
}
removed {
  from = terraform_data.gone
}
check "healthy" {
  assert {
    condition     = terraform_data.a.id != ""
    error_message = "Down."
  }
}
data "terraform_remote_state" "other" { backend = "local" }
output "stamp" { value = timestamp() }`);
  const lines = messages.map((message) => Number(/^main.hcl line (\d+): Not converted/.exec(message)?.[1]));
  expect(lines.sort((a, b) => a - b)).toEqual([3, 8, 11, 15, 19, 23, 26, 32, 33]);
  expect(diagnostics.every(({ severity }) => severity === "warning")).toBe(true);
  expect(main.match(/notImplemented\(/g)).toHaveLength(9);
  expect(main).toContain('input = notImplemented("upper(var.v)")');
});

describe("the project", () => {
  test("other files come along, but not state, variable values or an earlier conversion", async () => {
    const { files, messages } = await toPcl({
      "main.tf": 'variable "password" {\n  sensitive = true\n}',
      "terraform.tfvars": 'password = "made-up"',
      "terraform.tfstate": "{}",
      "terraform.tfstate.backup": "{}",
      ".terraform/providers/x": "",
      "out/index.ts": "",
      "Pulumi.dev.yaml": "config: {}",
      "scripts/start.sh": "true",
    });
    expect(Object.keys(files)).toEqual(["Pulumi.dev.yaml", "main.pp", "scripts/start.sh"]);
    expect(messages).toEqual([expect.stringMatching(/^terraform.tfvars line 1: Value not converted/)]);
    expect(JSON.stringify([files, messages])).not.toContain("made-up");
  });

  test("a file that is not built yet is only a warning, but a module that cannot be loaded is an error", async () => {
    const unbuilt = await toPcl('output "a" { value = filebase64("lambda.zip") }');
    expect(unbuilt.main).toContain('filebase64("lambda.zip")');
    expect(unbuilt.diagnostics).toMatchObject([{ severity: "warning" }]);
    const { files, messages } = await toPcl('variable "v" {}\nmodule "m" { source = var.v }');
    expect(files).toEqual({});
    expect(messages).toContainEqual(expect.stringMatching(/^main.hcl line 2: Module not available/));
  });

  test("nothing is written for a program with errors", async () => {
    const { files, messages } = await toPcl('output "a" { value = var.missing }');
    expect(files).toEqual({});
    expect(messages).toEqual([expect.stringMatching(/^main.hcl line 1: /)]);
  });
});
