"""The queries about goods, and a file for each procedure that hands them out."""
