"""Topics, qrels, runs, trec_eval's measures, and experiments."""
