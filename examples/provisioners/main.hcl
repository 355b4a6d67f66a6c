# Provisioners run through Pulumi's command package, which `pulumi up` installs.

variable "release" {
  description = "A new value replaces the resources below, which runs their provisioners again"
  default     = "1.0.0"
}

variable "server" {
  description = "An SSH server to copy the site to. Without one, only the local commands run"
  type = object({
    host     = string
    port     = optional(number, 22)
    user     = string
    host_key = optional(string)
  })
  default = null
}

variable "private_key" {
  description = "Set it with: pulumi config set --secret private_key < ~/.ssh/id_ed25519"
  type        = string
  sensitive   = true
  default     = null
}

resource "terraform_data" "release" {
  input            = var.release
  triggers_replace = var.release

  # Values are safest in the environment, where the shell never reads them as code.
  provisioner "local-exec" {
    command     = "echo \"released $VERSION\" >> releases.log"
    environment = { VERSION = self.input }
  }

  # This one is kept in the state, so a plain `pulumi destroy` runs it.
  provisioner "local-exec" {
    when        = destroy
    command     = "echo \"withdrew $VERSION\" >> releases.log"
    environment = { VERSION = self.input }
  }
}

resource "terraform_data" "site" {
  count            = var.server == null ? 0 : 1
  triggers_replace = terraform_data.release.id

  connection {
    host        = var.server.host
    port        = var.server.port
    user        = var.server.user
    host_key    = var.server.host_key
    private_key = var.private_key
  }

  provisioner "file" {
    content     = "<h1>Release ${var.release}</h1>\n"
    destination = "site/index.html"
  }

  provisioner "remote-exec" {
    inline = ["set -e", "cd site", "gzip -c index.html > index.html.gz"]
  }
}
