"""Deciding a problem: a module a stage, the order of the stages, the time limit."""
