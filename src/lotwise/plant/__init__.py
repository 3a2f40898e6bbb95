"""What a plant is: its items, its machines, the operations that join them, and its calendar."""
