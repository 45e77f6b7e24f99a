"""Audit packs. All but `issuing` and `views` is pure, so that a pack is checked with no server."""
