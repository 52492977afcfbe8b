"""Solutions as people read them."""
