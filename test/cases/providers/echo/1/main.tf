terraform {
  required_providers {
    echo = { source = "test/echo" }
  }
}

variable "ports" {
  default = [443, 80, 443]
}

locals {
  items = [for port in var.ports : { port_number = tostring(port), alias = ["b", "a", "b"] }]
}

resource "echo_store" "bare" {}

resource "echo_store" "empty" {
  name          = ""
  policy        = []
  typed_map     = {}
  nested_single = {}
  nested_list   = []
  nested_set    = []
  nested_map    = {}

  single_block {}
  list_block {}
}

resource "echo_store" "full" {
  name          = "full"
  anything      = { snake_case = [1, "two"], camelCase = { a_b = true } }
  policy        = [1.5, "2", -0.001]
  matrix        = [["z", "y"], [], [1, "1"]]
  typed_object  = { the_key = 1, entry = ["true", false] }
  typed_map     = { some_key = { the_key = null, entry = [] } }
  nested_single = { alias = ["only"] }
  nested_list   = local.items
  nested_set    = local.items
  nested_map    = { for index, item in local.items : "item_${index}" => item }

  single_block {
    port_number = 1
  }

  dynamic "list_block" {
    for_each = local.items
    content {
      port_number = list_block.value.port_number
    }
  }

  dynamic "set_block" {
    for_each = local.items
    content {
      port_number = set_block.value.port_number
      alias       = set_block.value.alias
    }
  }
}

# Outputs go back in as inputs.
resource "echo_store" "copy" {
  anything      = echo_store.full.anything
  matrix        = echo_store.full.matrix
  typed_map     = echo_store.full.typed_map
  nested_single = echo_store.bare.nested_single
  nested_set    = echo_store.full.set_block
  nested_map    = echo_store.full.nested_map
}

output "stores" {
  value = { bare = echo_store.bare, empty = echo_store.empty, full = echo_store.full, copy = echo_store.copy }
}

# A set's keys are its values, and a list's are numbers.
output "kinds" {
  value = {
    alias      = [for key, value in echo_store.full.nested_map.item_0.alias : key]
    matrix     = [for key, value in echo_store.full.matrix[0] : key]
    nested_set = [for key, value in echo_store.full.nested_set : key == value]
    set_block  = [for key, value in echo_store.full.set_block : key == value]
    list_block = [for key, value in echo_store.full.list_block : key]
  }
}

output "functions" {
  value = {
    object   = provider::echo::last(1, { a_b = [1, "x", null], c = toset(["q", "p"]), d = tomap({ e = 0.25 }) })
    expanded = provider::echo::last(var.ports...)
    large    = tostring(provider::echo::last(123456789012345678901234567890))
    int64    = tostring(provider::echo::last(9007199254740993))
    tenth    = tostring(provider::echo::last(0.1))
    nothing  = provider::echo::last(null)
    computed = provider::echo::last(echo_store.full.nested_set)
    refused  = can(provider::echo::last())
  }
}
