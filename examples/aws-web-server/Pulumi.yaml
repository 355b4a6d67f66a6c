name: aws-web-server
runtime: hcl
description: A web server on EC2
