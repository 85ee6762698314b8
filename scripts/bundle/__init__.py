"""The steps of `make data`."""
