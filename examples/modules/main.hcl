variable "regions" {
  description = "The address range of each region"
  type        = map(string)
  default     = { east = "10.1.0.0/16", west = "10.2.0.0/16" }
}

# Each instance is a component: network["east"] and network["west"].
# A source may also be a registry address, a git URL or an archive; see docs/modules.md.
module "network" {
  source   = "./modules/network"
  for_each = var.regions

  name  = each.key
  cidr  = each.value
  tiers = ["public", "private"]
}

output "subnets" {
  value = { for region, network in module.network : region => network.subnet_cidrs }
}
