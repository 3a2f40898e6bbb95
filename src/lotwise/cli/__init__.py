"""The command line: take a request, call the library, show the result."""
