terraform {
  required_providers {
    time = { source = "hashicorp/time" }
  }
}

provider "time" {
  alias = "other"
}

variable "password" {
  type      = string
  sensitive = true
}

resource "time_static" "epoch" {
  rfc3339 = "2030-01-01T00:00:00Z"
}

resource "time_static" "release" {
  for_each = toset(["blue", "gr\"een\" é"])
  triggers = { colour = each.key }
}

resource "time_static" "guarded" {
  provider = time.other
  triggers = { password = var.password }
}

# Its keys come from other resources.
resource "time_offset" "expiry" {
  for_each     = time_static.release
  base_rfc3339 = time_static.epoch.rfc3339
  offset_days  = length(each.key)
}

resource "time_sleep" "pause" {
  count           = 2
  create_duration = "${count.index + 1}ms"
}

resource "terraform_data" "epoch" {
  input            = { at = time_static.epoch.unix, zones = toset(["b", "a"]), password = var.password }
  triggers_replace = time_static.epoch.id

  provisioner "local-exec" {
    command = "echo created >> log.txt"
  }

  provisioner "local-exec" {
    when    = destroy
    command = "echo destroyed >> log.txt"
  }
}

module "team" {
  source   = "./modules/team"
  for_each = { ops = 2, "web.app" = 1 }
  shifts   = each.value
  start    = time_static.epoch.rfc3339
}

module "on_call" {
  source    = "./modules/shift"
  start     = "2031-01-01T00:00:00Z"
  hours     = 1
  providers = { time = time.other }
}

output "ends" {
  value = { for name, team in module.team : name => team.ends }
}

output "epoch_id" {
  value = terraform_data.epoch.id
}
