"""What part of speech is each token? The tagger, and the linear models that the chunker shares."""
