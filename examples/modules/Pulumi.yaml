name: modules
runtime: hcl
description: Nested modules, one instance per region. Needs no cloud account.
