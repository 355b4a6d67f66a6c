# Run these with: pulumi-hcl test

variables {
  address_plan = { base_cidr = "10.0.0.0/16" }
  vpn_key      = "made-up"
}

run "two_zones_by_default" {
  assert {
    condition     = output.subnet_cidrs == tolist(["10.0.0.0/24", "10.0.1.0/24"])
    error_message = "Each zone gets the next /24 of the range."
  }

  assert {
    condition     = issensitive(output.vpn)
    error_message = "The VPN's settings hold its key, and so must be secret."
  }
}

run "another_zone_keeps_the_network" {
  command = plan

  variables {
    zone_count = 3
  }

  assert {
    condition     = output.network_id == run.two_zones_by_default.network_id
    error_message = "Adding a zone must not replace the network."
  }

  assert {
    condition     = terraform_data.subnet[2].input == "10.0.2.0/24"
    error_message = "The new zone gets the third /24."
  }
}
