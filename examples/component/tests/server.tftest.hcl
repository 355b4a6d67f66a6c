# Run these with: pulumi-hcl test
# A mock takes the component's place, so only its schema is used.

mock_provider "acme-net" {
  mock_resource "acme_net_network" {
    defaults = {
      subnet_cidrs = ["192.168.0.0/24", "192.168.1.0/24"]
    }
  }
}

variables {
  vpn_key = "made-up"
}

run "server_is_in_the_second_subnet" {
  assert {
    condition     = output.server_subnet == "192.168.1.0/24"
    error_message = "The server belongs in the network's second subnet."
  }
}
