variable "name" {
  type = string
}

variable "cidr" {
  type = string

  validation {
    condition     = can(cidrhost(var.cidr, 0))
    error_message = "The range must be in CIDR notation, such as 10.0.0.0/16."
  }
}

variable "tiers" {
  type = list(string)
}

# terraform_data stands in for a cloud's network resource.
resource "terraform_data" "network" {
  input = { name = var.name, cidr = var.cidr }
}

# A relative source starts from this file's directory.
module "subnet" {
  source   = "../subnet"
  for_each = { for index, tier in var.tiers : tier => cidrsubnet(var.cidr, 8, index) }

  network_id = terraform_data.network.id
  cidr       = each.value
}

output "subnet_cidrs" {
  value = { for tier, subnet in module.subnet : tier => subnet.cidr }
}
