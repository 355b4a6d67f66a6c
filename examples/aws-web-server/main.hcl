# A web server in the default VPC. It needs AWS credentials, and costs money until `pulumi destroy`.
#
#   pulumi config set aws:region eu-west-1

pulumi {
  required_providers {
    aws = { source = "pulumi/aws", version = ">= 7.0" }
  }
}

variable "instance_type" {
  type    = string
  default = "t3.micro"
}

# Types and arguments have the names of Terraform's AWS provider.
data "aws_ami" "linux" {
  most_recent = true
  owners      = ["amazon"]

  filter {
    name   = "name"
    values = ["al2023-ami-2023.*-x86_64"]
  }
}

# With no name, Pulumi makes one up from the label: "web-3f9c2a1".
resource "aws_security_group" "web" {
  description = "HTTP in, anything out"

  ingress {
    protocol    = "tcp"
    from_port   = 80
    to_port     = 80
    cidr_blocks = ["0.0.0.0/0"]
  }

  egress {
    protocol    = "-1"
    from_port   = 0
    to_port     = 0
    cidr_blocks = ["0.0.0.0/0"]
  }
}

resource "aws_instance" "web" {
  ami                    = data.aws_ami.linux.id
  instance_type          = var.instance_type
  vpc_security_group_ids = [aws_security_group.web.id]
  tags                   = { Name = "web-${pulumi.stack}" }

  user_data = <<-SCRIPT
    #!/bin/sh
    dnf install -y nginx
    systemctl enable --now nginx
  SCRIPT

  # A newer image is no reason to replace the server.
  lifecycle {
    ignore_changes = [ami]
  }
}

output "url" {
  value = "http://${aws_instance.web.public_dns}"
}
