# The map side of a query.
uint64 id      # chosen by the client; queries name the crop by it
int16 width    # 1 to 320
int16 height   # 1 to 320
uint8[] cells  # 0 to 63; cell (x, y) is at y * width + x
