variable "cidr" {}
variable "subnets" { type = map(number) }
variable "tags" { type = list(string) }

resource "openstack_networking_network_v2" "this" {
  name           = "shop"
  admin_state_up = "true"
  mtu            = 1450
  tags           = var.tags

  segments {
    network_type    = "vxlan"
    segmentation_id = 2
  }
}

resource "openstack_networking_subnet_v2" "this" {
  for_each        = var.subnets
  name            = each.key == "public" ? "shop-public" : null
  network_id      = openstack_networking_network_v2.this.id
  cidr            = cidrsubnet(var.cidr, 8, each.value)
  dns_nameservers = ["10.20.0.3", "10.20.0.2"]

  dynamic "allocation_pool" {
    for_each = [10, 100]
    content {
      start = cidrhost(cidrsubnet(var.cidr, 8, each.value), allocation_pool.value)
      end   = cidrhost(cidrsubnet(var.cidr, 8, each.value), allocation_pool.value + 49)
    }
  }
}

resource "openstack_networking_router_v2" "this" {
  external_network_id = "f67f0d72-0ddf-11e4-9d95-e1f29f417e2f"

  vendor_options {
    set_router_gateway_after_create = true
  }
}

resource "openstack_networking_router_interface_v2" "this" {
  for_each  = openstack_networking_subnet_v2.this
  router_id = openstack_networking_router_v2.this.id
  subnet_id = each.value.id
}

output "id" {
  value = openstack_networking_network_v2.this.id
}

output "subnet_ids" {
  value = { for name, subnet in openstack_networking_subnet_v2.this : name => subnet.id }
}
