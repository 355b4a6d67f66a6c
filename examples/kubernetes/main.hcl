# A web server in the cluster of your kubeconfig. To write its manifests to files instead, with no cluster:
#
#   pulumi config set render_to manifests

pulumi {
  required_providers {
    kubernetes = { source = "pulumi/kubernetes", version = "~> 4.18" }
  }
}

variable "render_to" {
  type    = string
  default = null
}

variable "replicas" {
  type    = number
  default = 2
}

provider "kubernetes" {
  render_yaml_to_directory = var.render_to
}

locals {
  # The keys of a map reach the cluster as they are written.
  labels = { "app.kubernetes.io/name" = "web" }
  ports  = { http = 80 }
}

# A type is the package, the API group and version, and the kind.
resource "kubernetes_core_v1_config_map" "site" {
  metadata = { name = "site" }
  data     = { "index.html" = "<h1>Hello from ${pulumi.stack}</h1>\n" }
}

# An object may be written as a block or with "=", and a list of objects as repeated blocks.
resource "kubernetes_apps_v1_deployment" "web" {
  metadata = { name = "web" }

  spec {
    replicas = var.replicas
    selector = { match_labels = local.labels }

    template {
      metadata = { labels = local.labels }

      spec {
        containers {
          name          = "nginx"
          image         = "nginx:1.27"
          volume_mounts = [{ name = "site", mount_path = "/usr/share/nginx/html" }]

          dynamic "ports" {
            for_each = local.ports
            content {
              name           = ports.key
              container_port = ports.value
            }
          }
        }

        volumes {
          name       = "site"
          config_map = { name = kubernetes_core_v1_config_map.site.metadata.name }
        }
      }
    }
  }
}

resource "kubernetes_core_v1_service" "web" {
  metadata = { name = "web" }

  spec = {
    selector = kubernetes_apps_v1_deployment.web.spec.selector.match_labels
    ports    = [for name, port in local.ports : { name = name, port = port, target_port = name }]
  }
}

output "service" {
  value = kubernetes_core_v1_service.web.metadata.name
}
