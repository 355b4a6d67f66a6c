name: terraform-provider
runtime: hcl
description: Terraform code and a Terraform provider, unchanged
