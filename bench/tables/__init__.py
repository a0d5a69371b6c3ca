"""A module for each kind of table. Its functions take the options, and return the texts."""
