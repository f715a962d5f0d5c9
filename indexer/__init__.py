"""How do files become an index? Readers, the pipeline, the segment store and its Whoosh back end."""
