"""Audit packs. `checking` and all that it imports are pure, so a pack is checked with no server."""
