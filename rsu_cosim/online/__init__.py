"""Online evaluation: the slot loop, the referee and the schedulers."""
