name: kubernetes
runtime: hcl
description: A Deployment with its Service and ConfigMap
