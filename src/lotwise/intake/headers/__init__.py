"""What each column of a table means, from its header and its first values."""
