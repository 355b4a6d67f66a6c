moved {
  from = time_offset.region["south"]
  to   = time_offset.region["southern"]
}
