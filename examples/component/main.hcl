pulumi {
  required_providers {
    acme-net = { source = "pulumi/acme-net" }
  }
}

# pulumi config set --secret vpn_key <value>
variable "vpn_key" {
  type      = string
  sensitive = true
}

resource "acme_net_network" "main" {
  address_plan = { base_cidr = "10.0.0.0/16" }
  vpn_key      = var.vpn_key
}

resource "terraform_data" "server" {
  input = acme_net_network.main.subnet_cidrs[1]
}

output "server_subnet" {
  value = terraform_data.server.output
}

output "vpn" {
  value = acme_net_network.main.vpn
}
