"""Floating-point methods. They guide the exact stages and never decide."""
