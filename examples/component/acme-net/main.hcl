# With PulumiPlugin.yaml beside it, this module is the component acme-net:index:Network.
pulumi {
  component {
    name = "Network"
  }
  package {
    name    = "acme-net"
    version = "2.1.0"
  }
}

# Other languages see these as addressPlan (with baseCidr and subnetBits), zoneCount and vpnKey.
variable "address_plan" {
  description = "How the address range is divided"
  type = object({
    base_cidr   = string
    subnet_bits = optional(number, 8)
  })
}

variable "zone_count" {
  description = "How many subnets to make"
  type        = number
  default     = 2
}

variable "vpn_key" {
  description = "The shared key of the VPN"
  type        = string
  sensitive   = true
}

# terraform_data stands in for a cloud's resources.
resource "terraform_data" "network" {
  input = var.address_plan.base_cidr
}

resource "terraform_data" "subnet" {
  count = var.zone_count

  input            = cidrsubnet(var.address_plan.base_cidr, var.address_plan.subnet_bits, count.index)
  triggers_replace = terraform_data.network.id
}

output "network_id" {
  description = "The ID of the network"
  value       = terraform_data.network.id
}

output "subnet_cidrs" {
  description = "The address range of each subnet"
  type        = list(string)
  value       = terraform_data.subnet[*].output
}

output "vpn" {
  description = "What a client needs to connect"
  sensitive   = true
  value = {
    gateway_address = cidrhost(var.address_plan.base_cidr, 1)
    shared_key      = var.vpn_key
  }
}
