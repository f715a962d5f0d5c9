from phrasedex.indexer.readers.body import Body


def test_structure_points_into_the_text():
    body = Body()
    body.open_page()
    body.add_heading("Pumps", anchor="pumps", line=3)
    body.add(" ")
    body.open_page()
    body.open_section("Heat\npumps", level=2)
    body.add("They move heat.", line=9)
    body.open_page()
    body.open_section("Empty")
    assert body.text == "Pumps\n\nThey move heat."
    assert body.sections == ((0, 1, "Pumps", "pumps"), (7, 2, "Heat pumps", ""))
    assert (body.lines, body.pages) == (((0, 3), (7, 9)), (0, 7, 22))
