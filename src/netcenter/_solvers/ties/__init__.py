"""Among plans with the same objective, finds one with a short average distance."""
