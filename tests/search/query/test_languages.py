import pytest
from corpora import write
from sentences import SAMPLES

from phrasedex import Document, Index, Ranking


def build(folder, **texts):
    """A name starts with its language's code."""
    return Index.build(
        folder, [Document(name, text, language=name[:2]) for name, text in texts.items()], jobs=1
    )


def ids(index, query, **settings):
    return [hit.id for hit in index.search(query, ranking=Ranking(**settings))]


def marked(hit):
    return [hit.snippet[mark.start : mark.end] for mark in hit.marks]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    documents = [Document(code, sample.text) for code, sample in SAMPLES.items()]
    return Index.build(tmp_path_factory.mktemp("mixed"), documents, jobs=1)


@pytest.mark.parametrize("code", SAMPLES)
def test_each_document_is_matched_and_marked_in_its_own_language(mixed, code):
    text, query, word = SAMPLES[code]
    for each in (query, f"+{query}", f'"{word}"', f"phrase:{query}", f"{word[:-1]}*", f"lang:{code} {query}"):
        hit = mixed.search(each, ranking=Ranking(corrections="off"))[0]
        assert (hit.id, hit.language) == (code, code), each
        assert "*" in each or marked(hit) == [word], each
    assert code not in ids(mixed, f"{text} -{query}")
    assert ids(mixed, f'"{text}"') == [code]


@pytest.mark.parametrize("preset", ["default", "best", "plain", "sdm"])
def test_explanations_add_up(mixed, preset):
    for sample in list(SAMPLES.values())[::4]:
        hits = mixed.search(f"{sample.text} Stadthäuser", ranking=Ranking.preset(preset))
        assert hits
        for hit in hits:
            assert sum(share.score for share in hit.explanation) == pytest.approx(hit.score)


def test_a_stem_of_one_language_does_not_match_in_another(tmp_path):
    index = build(tmp_path, en="a rat in the wind", de="die Winde und der Rat")
    assert ids(index, "ratting winding", corrections="off") == ["en"]


def test_a_word_has_one_idf_in_all_languages(tmp_path):
    english = {f"en{nth}": f"kernels number{nth}" for nth in range(20)}
    index = build(tmp_path, fi="kernels numero", **english)
    assert len({round(hit.score, 9) for hit in index.search("kernels", k=30)}) == 1


def test_function_words_of_the_querys_language_find_nothing_in_another(tmp_path):
    index = build(
        tmp_path,
        en="A short history of bicycles. He would die for a car.",
        de="Die Geschichte hinter The Lord of the Rings und der Film",
        fr="Le thé vert est bon, car il est chaud.",
    )
    assert ids(index, "the history of the bicycle") == ids(index, "history of bicycles") == ["en"]
    assert ids(index, "die Geschichte der Film") == ["de"]
    assert ids(index, "car") == ids(index, "+the history") == ["en"]
    assert ids(index, "thé") == ["fr"]
    assert ids(index, '"lord of the rings"') == ["de"]


def test_compounds_are_split_by_the_vocabulary(tmp_path):
    index = build(
        tmp_path,
        de_whole="Die Wärmepumpe ist neu.",
        de_pair="Eine Pumpe der Wärme.",
        de_apart="Die Pumpe ist in der Wärme.",
        de_other="Der Pumpernickel ist alt.",
    )
    assert {*ids(index, "Pumpe")} == {*ids(index, "Wärme")} == {"de_whole", "de_pair", "de_apart"}
    assert ids(index, "Wärmepumpen") == ["de_whole", "de_pair", "de_apart"]
    assert ids(index, "Wärmepumpe", identifiers="off") == ["de_whole"]
    assert marked(next(hit for hit in index.search("Pumpe") if hit.id == "de_whole")) == ["Wärmepumpe"]
    assert index.analyze("Wärmepumpe").terms["hm"] == ("warm+pump",)


@pytest.mark.parametrize(
    ("code", "text", "query"), [("sv", "en värmepump", "pumpar"), ("nl", "de warmtepomp", "pompen")]
)
def test_dutch_and_nordic_compounds_too(tmp_path, code, text, query):
    assert ids(build(tmp_path, **{code: text}), query, corrections="off") == [code]


def test_a_word_that_is_only_in_a_compound_is_not_corrected(tmp_path):
    hits = build(tmp_path, de="Die Wärmepumpe ist neu.", de2="Die Puppe ist alt.").search("Pumpe")
    assert ([hit.id for hit in hits], hits.remarks) == (["de"], [])


def test_own_letters_may_be_left_out_unless_that_makes_another_word(tmp_path):
    index = build(tmp_path, sv1="kål från Malmö", sv2="en kal gren", tr="IBM ışık")
    assert [ids(index, each) for each in ("malmo", "kal", "kål", "isik", "ibm")] == [
        ["sv1"],
        ["sv2"],
        ["sv1"],
        ["tr"],
        ["tr"],
    ]


def test_phrases_corrections_and_similar_documents(tmp_path):
    index = build(
        tmp_path,
        fr1="Une pompe à chaleur chauffe la maison.",
        fr2="La chaleur de la pompe est perdue.",
        ru="Поисковая система находит документы.",
        en="A heat pump.",
    )
    assert ids(index, 'phrase:"pompes à chaleur"') == ["fr1"]
    assert ids(index, "pompes à chaleur")[:2] == ["fr1", "fr2"]
    assert ids(index, "докмуенты") == ["ru"]
    assert [hit.id for hit in index.similar("fr1")] == ["fr2"]


def test_file_names_are_read_in_their_documents_language(cli):
    write("docs/Rechnungen.txt", SAMPLES["de"].text)
    write("docs/other.txt", SAMPLES["en"].text)
    cli("index", "docs")
    assert cli.ids("Rechnung", "--corrections", "off") == ["Rechnungen.txt"]


@pytest.mark.parametrize("options", [[], ["--language", "en"], ["--language", "tr"], ["--language", "ru"]])
def test_an_elided_word_is_found_in_a_one_line_file(cli, options):
    write("docs/a.txt", "L'hôpital")
    write("docs/b.txt", "l’école")
    cli("index", "docs", *options)
    for query, name in (
        ("hôpital", "a"),
        ('"l’hôpital"', "a"),
        ("ecole", "b"),
        ('"école"', "b"),
        ("l'école", "b"),
    ):
        assert cli.ids(query, "--corrections", "off") == [f"{name}.txt"]


def test_a_language_leaves_with_its_last_document(tmp_path):
    index = build(tmp_path, en="with pumps", de="with Pumpe")
    assert ids(index, "with") == ["de"]
    index.remove("de")
    assert "only function words" in index.search("with").remarks[0]


def test_concepts_are_shown_only_where_they_are_sound(cli):
    write("docs/de.txt", f"{SAMPLES['de'].text} Aber es ist ein altes Haus. Kein bridge. " * 3)
    write("docs/en.txt", SAMPLES["en"].text)
    cli("index", "docs")
    for arguments in (["docs/de.txt"], ["--id", "de.txt"], ["--query", "Haus"]):
        assert cli.json("concepts", *arguments)[0]["keyphrases"] == []
        assert "only in English and Chinese" in cli("concepts", *arguments).stdout
    for arguments in ([], ["--query", "bridge"]):
        assert cli.json("concepts", *arguments)[0]["keyphrases"] == ["old bridges"]
