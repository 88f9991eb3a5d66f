"""Mathematics on plain arrays, and the progress that long work reports.

It knows no panel and no pandas, and imports nothing else of Panelmap.
"""
