"""Read a table of text or a workbook as named columns with units. Every other reader builds on this."""
