"""Trees, partitions and subspaces of assessors, and their tests. Imports only `core`."""
