"""Bytes -> grids of cells that keep their addresses. Of the reader it imports only `limits`."""
