"""People's tables, in the layouts in which they keep them.

What a table says about itself decides how it is read. Whatever could be read in two ways is a
warning, or an error that names the cell.
"""
