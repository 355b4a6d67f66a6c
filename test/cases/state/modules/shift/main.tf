terraform {
  required_providers {
    time = { source = "hashicorp/time" }
  }
}

variable "start" {
  type = string
}

variable "hours" {
  type = number
}

resource "time_offset" "end" {
  base_rfc3339 = var.start
  offset_hours = var.hours
}

output "end" {
  value = time_offset.end.rfc3339
}
