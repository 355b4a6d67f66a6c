pulumi {
  component {
    name = "Simple"
  }
  package {
    version = "22.0.0"
  }
  required_providers {
    simple = {
      source  = "pulumi/simple"
      version = "2.0.0"
    }
  }
}

variable "value" {
  type     = bool
  nullable = false
}

resource "simple_resource" "child" {
  value = !var.value
}

output "value" {
  value = var.value
}
