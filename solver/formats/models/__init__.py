"""Blades and turbine decks, as other programs write them."""
