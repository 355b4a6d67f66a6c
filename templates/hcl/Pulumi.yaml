name: ${PROJECT}
description: ${DESCRIPTION}
runtime: hcl
template:
  displayName: HCL
  description: A minimal Pulumi program in HCL
