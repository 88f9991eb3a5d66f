"""What stands behind the page: stores, jobs and the login. Imports nothing of the page or Dash."""
