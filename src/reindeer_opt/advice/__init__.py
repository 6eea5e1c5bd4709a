"""Advice for a district: the herd that its pasture holds, and what carrying on would bring."""
