"""What every way of solving shares: the limits of a call, and its best plan and bound so far."""
