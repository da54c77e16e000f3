"""A fictional sample repository, and a tour through the real code."""
