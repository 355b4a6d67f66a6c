variable "shifts" {
  type = number
}

variable "start" {
  type = string
}

resource "time_static" "formed" {}

module "shift" {
  source = "../shift"
  count  = var.shifts
  start  = var.start
  hours  = 8 * (count.index + 1)
}

output "ends" {
  value = module.shift[*].end
}
