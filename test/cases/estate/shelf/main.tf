terraform {
  required_providers {
    probe = { source = "acme/probe" }
  }
}

variable "v" {}

resource "probe_plain" "book" {
  count = 2
  v     = "${var.v} ${count.index}"
}

output "titles" {
  value = toset(probe_plain.book[*].v)
}
