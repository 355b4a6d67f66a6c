variable "replicas" {}
variable "image_id" {}
variable "image_tags" {}
variable "network_id" {}
variable "subnet_id" {}
variable "groups" {}
variable "volumes" {
  type = list(object({ size = number, type = optional(string) }))
}

resource "openstack_networking_port_v2" "this" {
  count      = var.replicas
  name       = "web-${count.index}"
  network_id = var.network_id

  fixed_ip {
    subnet_id  = var.subnet_id
    ip_address = "10.20.1.${10 + count.index}"
  }

  binding {
    vnic_type = "normal"
  }

  dynamic "allowed_address_pairs" {
    for_each = count.index == 0 ? ["10.20.1.200"] : []
    content {
      ip_address = allowed_address_pairs.value
    }
  }
}

resource "openstack_compute_instance_v2" "this" {
  count           = var.replicas
  name            = format("web-%02d", count.index + 1)
  flavor_name     = "m1.small"
  security_groups = var.groups
  admin_pass      = "not-a-real-password"

  # A set's keys are its values, so this tells a set from a list.
  metadata = merge({ for key, tag in var.image_tags : key => upper(tag) }, {
    Cost_Center = 42
    binding     = openstack_networking_port_v2.this[count.index].binding[0].vnic_type
  })

  block_device {
    uuid                  = var.image_id
    source_type           = "image"
    destination_type      = "local"
    boot_index            = 0
    delete_on_termination = true
  }

  dynamic "block_device" {
    for_each = var.volumes
    iterator = volume
    content {
      source_type      = "blank"
      destination_type = "volume"
      volume_size      = volume.value.size
      volume_type      = volume.value.type
      boot_index       = volume.key + 1
    }
  }

  network {
    port = openstack_networking_port_v2.this[count.index].id
  }

  personality {
    file    = "/etc/motd"
    content = "Server ${count.index}\n"
  }

  scheduler_hints {
    query                 = [">=", "$free_ram_mb", "1024"]
    additional_properties = { rack_name = "b" }
  }

  timeouts {
    create = "45m"
  }
}

output "addresses" {
  value = [for port in openstack_networking_port_v2.this : one(port.fixed_ip[*].ip_address)]
}
