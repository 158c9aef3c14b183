"""The compilation machinery, and what compiled code may call."""
