"""What do these files say? Topics, qrels and runs, as people have them."""
