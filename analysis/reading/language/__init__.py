"""What headers, labels and worded answers mean. Of the reader it imports nothing else.

Words only ever add to the evidence of a table's structure, since any of them may be missing.
"""
