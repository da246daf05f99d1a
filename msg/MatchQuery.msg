# One correlative search. docs/matcher.md defines its answer.
uint64 crop
uint64 scan

# The centre: 1/64 cells from the low corner of cell (0, 0), and 1/4096 turns from 0 to 4095.
int16 x
int16 y
int16 angle

# The window, inclusive. Cells from the centre: within +-320, at most 320 values an axis.
int16 min_x
int16 max_x
int16 min_y
int16 max_y
# Steps from the centre, at most half a turn either way. A step is 1 to 2048, in 1/4096 turns.
int16 min_turn
int16 max_turn
int16 angle_step

int16 min_score  # inclusive, 0 to 32256
