"""Parameter tables, with a source on every row, and the code that reads and writes them."""
