name: provisioners
description: Commands that run when a resource is created and destroyed
runtime: hcl
