"""Tests, resampling and regressions. Imports only `core`."""
