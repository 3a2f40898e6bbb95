"""The library's functions, and what the command line and the web page call.

Only the names in `lotwise.__all__` are public.
"""
