variable "subnet_id" {}
variable "addresses" {}

resource "openstack_lb_loadbalancer_v2" "this" {
  name          = "shop"
  vip_subnet_id = var.subnet_id
}

resource "openstack_lb_listener_v2" "http" {
  name            = "http"
  protocol        = "HTTP"
  protocol_port   = 80
  loadbalancer_id = openstack_lb_loadbalancer_v2.this.id
  allowed_cidrs   = ["10.0.0.0/8", "192.168.0.0/16"]
  insert_headers  = { X-Forwarded-For = true }
}

resource "openstack_lb_pool_v2" "web" {
  protocol    = "HTTP"
  lb_method   = "ROUND_ROBIN"
  listener_id = openstack_lb_listener_v2.http.id

  persistence {
    type        = "APP_COOKIE"
    cookie_name = "session"
  }
}

resource "openstack_lb_members_v2" "web" {
  pool_id = openstack_lb_pool_v2.web.id

  dynamic "member" {
    for_each = var.addresses
    content {
      name          = "${openstack_lb_pool_v2.web.persistence[0].cookie_name}-${member.key}"
      address       = member.value
      protocol_port = 8080
    }
  }
}

resource "openstack_lb_monitor_v2" "web" {
  pool_id     = openstack_lb_pool_v2.web.id
  type        = "HTTP"
  url_path    = "/health"
  delay       = 20
  timeout     = 10
  max_retries = 5
}
