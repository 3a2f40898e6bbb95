"""The local web page and its JSON API. They call the library, and hold no arithmetic."""
