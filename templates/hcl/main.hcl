# To use a provider, name it here. `pulumi up` fetches it.
pulumi {
  required_providers {
    # random = { source = "pulumi/random", version = ">= 4.0.0" }
  }
}

variable "name" {
  description = "Set it with: pulumi config set name <value>"
  type        = string
  default     = "world"
}

# terraform_data is built in, so it needs no provider.
resource "terraform_data" "greeting" {
  input = "Hello, ${var.name}!"
}

output "greeting" {
  value = terraform_data.greeting.output
}
