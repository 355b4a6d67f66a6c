regions = { north = 1, southern = 30 }
release = "v2"
