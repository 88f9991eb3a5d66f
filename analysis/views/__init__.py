"""Result -> chart and finding, in folders named after the page's tabs.

`registry` lists the views, and `tabs` says where each appears. May import `methods`, `panel`,
`plotting` and `core`.
"""
