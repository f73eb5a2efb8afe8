"""One file for each format. It recognises an input, and turns it into tables."""
