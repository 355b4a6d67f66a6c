# Plain Terraform code with a provider from the registry. `pulumi up` fetches it.

terraform {
  required_providers {
    time = { source = "hashicorp/time", version = "~> 0.13" }
  }
}

variable "release" {
  type    = string
  default = "v1"
}

# Remembers when it was created. A new release replaces it.
resource "time_static" "released" {
  triggers = { release = var.release }
}

resource "time_offset" "support_ends" {
  base_rfc3339  = time_static.released.rfc3339
  offset_months = 18
}

output "support_ends" {
  value = time_offset.support_ends.rfc3339
}

# The provider's functions are there too.
output "released_on" {
  value = provider::time::rfc3339_parse(time_static.released.rfc3339).weekday_name
}
