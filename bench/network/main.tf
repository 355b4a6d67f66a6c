terraform {
  required_providers {
    openstack = { source = "terraform-provider-openstack/openstack", version = "3.4.0" }
  }
}

variable "name" {
  type = string
}

variable "zones" {
  type = number

  validation {
    condition     = var.zones >= 1 && var.zones <= 4
    error_message = "A network has one to four zones."
  }
}

data "openstack_networking_network_v2" "public" {
  name = "public"
}

resource "openstack_networking_network_v2" "main" {
  name = var.name
}

resource "openstack_networking_router_v2" "main" {
  name                = var.name
  external_network_id = data.openstack_networking_network_v2.public.id
}

resource "openstack_networking_subnet_v2" "zone" {
  count      = var.zones
  name       = "${var.name}-${count.index}"
  network_id = openstack_networking_network_v2.main.id
  cidr       = cidrsubnet("10.0.0.0/16", 8, count.index)
}

resource "openstack_networking_router_interface_v2" "zone" {
  count     = var.zones
  router_id = openstack_networking_router_v2.main.id
  subnet_id = openstack_networking_subnet_v2.zone[count.index].id
}

output "cidrs" {
  value = openstack_networking_subnet_v2.zone[*].cidr
}
