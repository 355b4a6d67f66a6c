terraform {
  required_providers {
    time = { source = "hashicorp/time", version = "~> 0.13" }
  }
}

variable "regions" {
  default = { north = 1, south = 2, west = 3 }
}

variable "release" {
  default = "v1"
}

locals {
  adopted = { first = "2020-02-12T06:36:13Z", second = "2021-03-04T05:06:07Z" }
}

resource "time_static" "epoch" {
  rfc3339 = "2024-02-28T23:30:00Z"
}

resource "time_static" "release" {
  rfc3339  = timeadd(time_static.epoch.rfc3339, "1h")
  triggers = { release = var.release, build = 7, stable = true }
}

resource "time_offset" "region" {
  for_each     = var.regions
  base_rfc3339 = time_static.epoch.rfc3339
  offset_days  = each.value
  offset_hours = "2"
}

resource "time_sleep" "settle" {
  create_duration = "1ms"
  triggers        = { for name, offset in time_offset.region : name => offset.base_rfc3339 if name == "north" }
}

import {
  for_each = local.adopted
  to       = time_static.adopted[each.key]
  id       = each.value
}

resource "time_static" "adopted" {
  for_each = local.adopted
  triggers = {}
}

import {
  to = module.window[0].time_static.opened
  id = "2019-01-01T00:00:00Z"
}

module "window" {
  source = "./modules/window"
  count  = 1
  months = length(var.regions)
}

output "release" {
  value = time_static.release
}

output "regions" {
  value = time_offset.region
}

output "settled" {
  value = time_sleep.settle.triggers
}

output "adopted" {
  value = { for name, moment in time_static.adopted : name => [moment.id, moment.unix, moment.triggers] }
}

output "windows" {
  value = module.window
}

output "functions" {
  value = {
    constant = provider::time::unix_timestamp_parse(1690328596)
    computed = provider::time::rfc3339_parse(time_offset.region["north"].rfc3339)
    nested   = provider::time::unix_timestamp_parse(provider::time::rfc3339_parse("2023-07-25T23:43:16+02:00").unix + 1).rfc3339
    each     = [for text in ["1h30m", "90ms"] : provider::time::duration_parse(text)]
    refused  = try(provider::time::rfc3339_parse("yesterday").year, "not a time")
  }
}
