"""The Assessors tab: agreement and performance. May import `attributes` and `segments`."""
