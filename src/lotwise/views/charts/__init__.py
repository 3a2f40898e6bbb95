"""Charts, as Vega-Lite specifications.

They are plain dicts, since the page redraws them on every edit and building Altair's objects
would take longer than the plan. The library wraps them in Altair.
"""
