AG (a - -b = 1 | light = "green") & (nu "AX". []"AX")
