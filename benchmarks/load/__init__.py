"""Rooms full of phones on loopback: `python -m benchmarks.load [laptop|cluster] [--only PART]`."""
