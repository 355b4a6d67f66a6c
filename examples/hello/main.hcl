# A first program. terraform_data is built in, so this needs no cloud account and no plugin.

variable "greeting" {
  description = "Change it with: pulumi config set greeting Howdy"
  type        = string
  default     = "Hello"
}

variable "services" {
  type = map(object({
    port   = number
    public = optional(bool, false)
  }))
  default = {
    api = { port = 8080 }
    web = { port = 443, public = true }
  }
}

locals {
  domain = "${pulumi.stack}.example.com"
}

# One instance for each service: service["api"] and service["web"].
resource "terraform_data" "service" {
  for_each = var.services

  input = {
    url = "${each.value.public ? "https" : "http"}://${each.key}.${local.domain}:${each.value.port}"
  }
}

# This refers to the services, so it is created after them and deleted before them.
resource "terraform_data" "directory" {
  input = { for name, service in terraform_data.service : name => service.output.url }
}

output "message" {
  value = "${var.greeting} from HCL! ${length(var.services)} services are up."
}

output "urls" {
  value = terraform_data.directory.output
}
