"""The server side of the page: uploads, cached results and background jobs."""
