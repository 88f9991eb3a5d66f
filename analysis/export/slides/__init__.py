"""The PowerPoint deck and its editable charts. May import `pictures`, `word` and `report`."""
