"""The default extractor: a linear model over windows of tagged tokens."""
