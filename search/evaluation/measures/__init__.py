"""How good is a run? trec_eval's measures, and tests of significance."""
