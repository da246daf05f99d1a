# The best candidate of a query.
bool found  # false if nothing reached min_score; the other fields are then zero
int16 score
int16 dx    # cells from the centre
int16 dy
int16 turn  # steps from the centre
