# A model-written module in the style of the public ones that give every resource a consistent name and tags.

variable "namespace" {
  type = string

  validation {
    condition     = can(regex("^[A-Za-z][A-Za-z0-9 ]*$", var.namespace))
    error_message = "The namespace must start with a letter."
  }
}

variable "environment" {
  type    = string
  default = "development"
}

variable "region" {
  type    = string
  default = "eu-west-1"
}

variable "name" {
  type = string
}

variable "attributes" {
  type    = list(string)
  default = []
}

variable "tags" {
  type    = map(string)
  default = {}
}

variable "style" {
  type = object({
    delimiter  = optional(string, "-")
    order      = optional(list(string), ["namespace", "environment", "region", "name", "attributes"])
    max_length = optional(number, 40)
  })
  default = {}
}

locals {
  environments = { development = "dev", staging = "stg", production = "prd", sandbox = "sbx" }
  directions   = { east = "e", west = "w", north = "n", south = "s", central = "c" }
  kinds = {
    bucket   = { prefix = "s3", max_length = 63, pattern = "[^a-z0-9-]" }
    queue    = { prefix = "sqs", max_length = 80, pattern = "[^A-Za-z0-9_-]" }
    function = { prefix = "fn", max_length = 64, pattern = "[^A-Za-z0-9_-]" }
    role     = { prefix = "role", max_length = 64, pattern = "[^\\w+=,.@-]" }
    database = { prefix = "db", max_length = 30, pattern = "[^a-z0-9]" }
    balancer = { prefix = "lb", max_length = 32, pattern = "[^A-Za-z0-9-]" }
  }

  region_parts = regex("^(?P<area>[a-z]+)-(?P<direction>[a-z]+)-(?P<number>\\d+)$", var.region)
  region_code = format(
    "%s%s%d",
    local.region_parts.area,
    lookup(local.directions, local.region_parts.direction, "x"),
    tonumber(local.region_parts.number),
  )
  environment_code = lookup(local.environments, var.environment, substr(var.environment, 0, 3))
  is_production    = contains(["production", "staging"], var.environment)

  name_words  = regexall("[A-Za-z]+|[0-9]+", var.name)
  name_number = try(tonumber(regex("[0-9]+$", var.name)), 0)
  attributes  = distinct(compact([for attribute in var.attributes : lower(trimspace(attribute))]))

  given = {
    namespace   = var.namespace
    environment = local.environment_code
    region      = local.region_code
    name        = join(var.style.delimiter, local.name_words)
    attributes  = join(var.style.delimiter, local.attributes)
  }
  labels  = { for key, label in local.given : key => lower(replace(label, "/[^A-Za-z0-9-]/", "")) }
  ordered = [for key in var.style.order : local.labels[key] if length(local.labels[key]) > 0]

  full_id     = join(var.style.delimiter, local.ordered)
  hash        = substr(md5(local.full_id), 0, 5)
  is_too_long = length(local.full_id) > var.style.max_length
  stem        = trimsuffix(substr(local.full_id, 0, var.style.max_length - 6), var.style.delimiter)
  id          = local.is_too_long ? format("%s%s%s", local.stem, var.style.delimiter, local.hash) : local.full_id

  words     = flatten([for label in local.ordered : split(var.style.delimiter, label)])
  snake_id  = join("_", local.words)
  pascal_id = join("", [for word in local.words : title(word)])
  path      = format("/%s/", join("/", slice(local.ordered, 0, 3)))
  domain    = format("%s.%s.example.com", local.labels.name, join(".", reverse(slice(local.ordered, 0, 3))))

  long_names  = { for kind, rule in local.kinds : kind => format("%s-%s", rule.prefix, local.id) }
  clean_names = { for kind, name in local.long_names : kind => replace(name, "/${local.kinds[kind].pattern}/", "") }
  names       = { for kind, name in local.clean_names : kind => substr(name, 0, local.kinds[kind].max_length) }
  shortened   = [for kind, name in local.names : kind if name != local.clean_names[kind]]

  zones      = formatlist("%s%s", var.region, ["a", "b", "c"])
  zone_names = { for index, zone in local.zones : zone => format("%s-%02d", local.id, index + 1) }
  network    = cidrsubnet("10.0.0.0/8", 12, local.name_number)
  subnets    = { for index, zone in local.zones : zone => cidrsubnet(local.network, 2, index) }

  label_tags  = { for key, label in local.labels : title(key) => label if label != "" }
  policy_tags = local.is_production ? { Backup = "daily", Tier = "critical" } : { Backup = "none", Tier = "standard" }
  given_tags  = { for key, value in var.tags : title(key) => trimspace(value) if !can(regex("^(aws|internal):", key)) }
  tags        = merge(local.label_tags, local.policy_tags, local.given_tags, { Name = local.id })
  tag_list    = [for key in sort(keys(local.tags)) : merge({ key = key, value = local.tags[key] }, { inherit = true })]
  kind_tags   = { for kind, name in local.names : kind => merge(local.tags, { Name = name, Kind = kind }) }
  selectors   = { for key, value in local.tags : "example.com/${lower(key)}" => replace(value, "/[^\\w.-]/", "_") }
  summary     = jsonencode({ id = local.snake_id, type = local.pascal_id, path = local.path, domain = local.domain })
}

output "id" {
  value = local.id
}

output "names" {
  value = local.names
}

output "tags" {
  value = local.tags
}

output "fingerprint" {
  description = "Changes with anything that the module works out."
  value = sha1(jsonencode([
    local.shortened, local.zone_names, local.subnets, local.tag_list, local.kind_tags, local.selectors, local.summary,
  ]))
}
