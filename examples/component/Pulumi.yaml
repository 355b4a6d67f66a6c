name: component
runtime: hcl
description: Uses a component that is written in HCL. Run `pulumi install` first.
# `pulumi package add ./acme-net` writes this.
packages:
  acme-net: ./acme-net
