terraform {
  required_providers {
    probe = { source = "acme/probe" }
  }
}

variable "name" {}

resource "probe_object" "top" {
  name = var.name
  v    = "clear"
}
