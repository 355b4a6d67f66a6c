ports = [22]
