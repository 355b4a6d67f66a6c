# Model-written. It has one of each thing that a state can hold and a migration could lose.
terraform {
  provider_meta "probe" {
    module = "root"
  }
}

variable "password" {
  sensitive = true
}

variable "edition" {
  default = "first"
}

provider "probe" {
  region = "north"
  token  = var.password
}

provider "probe" {
  alias  = "south"
  region = "south"
}

resource "probe_object" "kept" {
  name = "kept"
  v    = var.password
}

resource "probe_object" "far" {
  provider = probe.south
  name     = "far"
  v        = "${probe_object.kept.name} ${var.edition}"
}

data "probe_echo" "key" {
  v = "first"
}

resource "probe_noid" "each" {
  for_each = toset([data.probe_echo.key.v, "a.b[\"\t\\é"])
  v        = each.key
}

resource "probe_intid" "long" {
  v = "long"
}

resource "probe_dynamic" "typed" {
  body = { zones = toset(["b", "a"]), hidden = var.password, lookalike = { value = "1", type = "string" } }
}

resource "probe_vault" "locked" {
  pw_wo = "never-stored"
}

resource "probesdk_upgraded" "old" {
  ports = "80,443"
  timeouts {
    delete = "7m"
  }
}

resource "terraform_data" "provisioned" {
  count            = 2
  input            = { hidden = var.password, set = toset([1]), long = 12345678901234567890 }
  triggers_replace = [var.password, count.index]
  lifecycle {
    replace_triggered_by = [probe_object.kept]
  }
  provisioner "local-exec" {
    command = "echo made ${count.index} >> log.txt # ${var.password}"
  }
  provisioner "local-exec" {
    when    = destroy
    command = "echo gone ${count.index} >> log.txt"
  }
}

resource "terraform_data" "frozen" {
  input            = timestamp()
  triggers_replace = timestamp()
  lifecycle {
    ignore_changes  = all
    prevent_destroy = true
  }
}

module "shelf" {
  source    = "./shelf"
  for_each  = toset(["a.$${b}", var.edition])
  v         = probe_object.kept.name
  providers = { probe = probe.south }
}

locals {
  # It shrinks from the front, so the instances that stay get other keys.
  queue = var.edition == "first" ? ["x", "y", "z"] : ["y", "z"]
}

resource "probe_object" "queued" {
  count = length(local.queue)
  name  = "queued-${local.queue[count.index]}"
  v     = "waiting"
  provisioner "local-exec" {
    command = "true"
  }
}

module "desk" {
  source = "./desk"
  count  = length(local.queue)
  name   = "desk-${local.queue[count.index]}"
}

output "password" {
  value     = probe_object.kept.v
  sensitive = true
}

output "long" {
  value = probe_intid.long.id
}

output "shelves" {
  value = module.shelf
}

# Its type is known only once the data source is read.
output "after_data" {
  value = try(tolist(probe_noid.each["first"][*].v), null)
}

output "nulls" {
  value = { untyped = null, typed = tostring(null) }
}
