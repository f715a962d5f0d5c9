"""The click commands, a file for each group. They parse options, call the layers below, and print."""
