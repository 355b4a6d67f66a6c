terraform {
  required_providers {
    time = { source = "hashicorp/time", version = ">= 0.14" }
  }
}

variable "months" {
  type = number
}

resource "time_static" "opened" {
  triggers = {}
}

resource "time_offset" "closes" {
  base_rfc3339  = time_static.opened.rfc3339
  offset_months = var.months
}

output "span" {
  value = "${time_static.opened.year} to ${provider::time::rfc3339_parse(time_offset.closes.rfc3339).month_name}"
}
