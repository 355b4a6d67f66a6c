# terraform.tfstate is what Terraform 1.11 made of this, with the file `big`, and after `terraform taint probe_plain.broken`.
terraform {
  required_providers {
    probe    = { source = "acme/probe", version = "1.0.0" }
    probesdk = { source = "acme/probesdk", version = "1.0.0" }
  }
  provider_meta "probe" {
    module = "root"
  }
}

variable "password" {
  default   = "made-up-password"
  sensitive = true
}

provider "probe" {
  region       = "north"
  token        = var.password
  default_tags = { team = "a" }
}

resource "probe_object" "kept" {
  name = "kept"
  v    = var.password
}

data "probe_echo" "key" {
  v = "first"
}

resource "probe_noid" "each" {
  for_each = toset([data.probe_echo.key.v, "second"])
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

resource "probe_plain" "broken" {
  v = "broken"
}

resource "probesdk_tagged" "partly" {
  tags = { open = "shown", hidden = var.password }
}

resource "probesdk_upgraded" "old" {
  ports = "80,443"
  timeouts {
    delete = "7m"
  }
}

output "open" {
  value = probesdk_tagged.partly.tags["open"]
}

output "zones" {
  value = probe_dynamic.typed.body.zones == toset(["a", "b"])
}
