"""A module for each kind of table that can stand beside the items, such as sales or past runs."""
