"""The one subpackage that imports Whoosh: our codec, the lock and commit, and export to the stock codec."""

import warnings

# Whoosh 2.7.4 warns of its own escape sequences when it is first compiled on Python 3.12 and later.
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import whoosh.codec.base
    import whoosh.fields
    import whoosh.filedb.filestore
    import whoosh.index
    import whoosh.writing  # noqa: F401
