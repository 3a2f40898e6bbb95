"""Unequal deliveries, each arriving as the buyer runs out, at the worst defect rate.

A delivery can hold only what was made while the buyer used up the one before. That caps the
deliveries in geometric series. `path` has the most even shares under those caps, which are best
where the buyer's stock is the dearer. `corners` has the least even ones, which are best elsewhere.
"""
