"""The Dash front end, and in `server` what stands behind it."""
