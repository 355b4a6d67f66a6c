# A resource of a Pulumi package. `pulumi up` downloads the plugin.

pulumi {
  required_providers {
    random = { source = "pulumi/random", version = ">= 4.0.0" }
  }
}

variable "team" {
  description = "Change it with: pulumi config set team web"
  type        = string
  default     = "ops"
}

resource "random_pet" "server" {
  prefix = var.team
  length = 3
}

output "server_name" {
  value = random_pet.server.id
}
