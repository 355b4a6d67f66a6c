variable "name" {}
variable "ports" { type = set(string) }

resource "openstack_networking_secgroup_v2" "this" {
  name                 = "shop-${var.name}"
  description          = "Ports ${join(", ", var.ports)}"
  delete_default_rules = true
}

resource "openstack_networking_secgroup_rule_v2" "ingress" {
  for_each          = var.ports
  direction         = "ingress"
  ethertype         = "IPv4"
  protocol          = "tcp"
  port_range_min    = each.value
  port_range_max    = each.value
  remote_ip_prefix  = "0.0.0.0/0"
  security_group_id = openstack_networking_secgroup_v2.this.id
}

output "name" {
  value = openstack_networking_secgroup_v2.this.name
}
