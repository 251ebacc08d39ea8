"""VROOM's JSON to the model and back: `reader` and `solution` read, `writer` writes."""
