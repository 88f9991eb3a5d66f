"""Background work, in threads, processes or Celery. May import `stores`."""
