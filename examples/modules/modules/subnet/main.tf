# Each module follows its own files, so a .hcl program can call an unchanged Terraform module.

variable "network_id" {
  type = string
}

variable "cidr" {
  type = string
}

resource "terraform_data" "subnet" {
  input            = var.cidr
  triggers_replace = var.network_id
}

output "cidr" {
  value = terraform_data.subnet.output
}
