name: hello
description: The example that `npm start` deploys
runtime: hcl
main: examples/hello
