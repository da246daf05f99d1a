# The scan side of a query: 1 to 512 points in the robot's frame, in 1/64 cells.
uint64 id  # chosen by the client; queries name the scan by it
int16[] x
int16[] y
