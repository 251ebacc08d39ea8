"""Many plans at once: one problem under many settings (sweep), or many problems (batch)."""
