variable "auth_url" {
  type = string
}

provider "openstack" {
  auth_url    = var.auth_url
  user_name   = "deployer"
  password    = "not-a-real-password"
  tenant_id   = "shop"
  domain_name = "default"
  region      = "one"
  max_retries = 1
}

locals {
  tags = ["shop", "production", "shop"]
}

data "openstack_images_image_v2" "base" {
  name        = "debian-13"
  most_recent = true
}

module "network" {
  source  = "./modules/network"
  cidr    = "10.20.0.0/16"
  subnets = { public = 0, private = 1 }
  tags    = local.tags
}

module "security" {
  source   = "./modules/security"
  for_each = { web = [80, 443], admin = [22] }
  name     = each.key
  ports    = each.value
}

module "servers" {
  source     = "./modules/servers"
  replicas   = 2
  image_id   = data.openstack_images_image_v2.base.id
  image_tags = data.openstack_images_image_v2.base.tags
  network_id = module.network.id
  subnet_id  = module.network.subnet_ids["private"]
  groups     = [for group in module.security : group.name]
  volumes    = [{ size = 20 }, { size = 100, type = "ssd" }]
}

module "balancer" {
  source    = "./modules/balancer"
  subnet_id = module.network.subnet_ids["public"]
  addresses = module.servers.addresses
}
