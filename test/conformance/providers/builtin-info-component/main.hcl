pulumi {
  component {
    name = "BuiltinInfo"
  }
  package {
    version = "37.0.0"
  }
}

output "organization" {
  value = pulumi.organization
}

output "project" {
  value = pulumi.project
}

output "stack" {
  value = pulumi.stack
}
