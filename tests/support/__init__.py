"""Independent references that the tests hold the product against."""
