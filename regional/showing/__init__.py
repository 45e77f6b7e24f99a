"""A run as people read it: on its pages, in its PDF and in its workbook."""
