name: random-pet
runtime: hcl
description: A random name, from a Pulumi package
