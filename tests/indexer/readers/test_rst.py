from contents import assert_true_lines, needs, outline, pandoc, read_one, words

from phrasedex.indexer.readers.rst import read_rst

PAGE = """.. _label:

=====
Soups
=====

:Date: 2021-03-04

.. |veg| replace:: *leek*
.. a remark
   that goes on

Opening **bold** ``a_b_`` |veg| :func:`~cook` and `a link
<http://x>`_ onward [1]_, see Peas_::

    literal *stars*

Peas & ``beans``
================

.. toctree::
   :maxdepth: 2

   other/page

.. note:: Noted
   further.

.. code-block:: python
   :caption: Captioned

   coded = `x`

Washing
-------

* first
* second

+------+-------+
| cell | other |
+------+-------+

.. [1] Footnote.
"""


def test_a_page(tmp_path):
    document = read_one(read_rst, tmp_path / "a.rst.txt", PAGE)
    assert (document.title, document.date) == ("Soups", "2021-03-04")
    assert outline(document) == [(2, "Peas & beans", "peas-beans"), (3, "Washing", "washing")]
    assert words(document) == (
        "Date: 2021-03-04 Opening bold a_b_ leek cook and a link onward, see Peas: literal *stars* Peas & beans "
        "Noted further. Captioned coded = `x` Washing first second cell other Footnote."
    )
    assert_true_lines(
        document, PAGE, "Opening onward literal Noted further coded Washing second cell Footnote"
    )


@needs("pandoc")
def test_a_file_that_pandoc_wrote(tmp_path):
    source = "% Soups\n\n# Leek *soup*\nA **café**, [off](http://x).[^1]\n\n| x | y |\n|-|-|\n| 1 | 2 |\n\n[^1]: Hot."
    document = read_one(read_rst, tmp_path / "a.rst", pandoc(source, "--to", "rst"))
    assert (document.title, words(document)) == ("Soups", "Leek soup A café, off. x y 1 2 Hot.")
