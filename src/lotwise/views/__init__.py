"""What a person reads. A view is a list of blocks, which `terminal` and `html` each can show."""
