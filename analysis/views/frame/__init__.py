"""What a view declares, is given and returns. Imports no view."""
