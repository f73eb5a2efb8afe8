"""Networks from what a program holds: arrays, frames and NetworkX graphs."""
