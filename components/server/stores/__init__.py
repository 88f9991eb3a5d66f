"""Uploads, cached results and the jobs' board, on disk or in Redis. Imports no job."""
