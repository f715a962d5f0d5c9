"""One engine's part of the speed benchmark, in a process of its own.

    python engines.py ENGINE build FOLDER FILE...
    python engines.py ENGINE search FOLDER QUERY        one cold search
    python engines.py ENGINE time FOLDER K              reads lists of queries as JSON, and prints their seconds

Each peer is set up as its own documentation suggests, with English stemming. Tantivy stores the text, as Phrasedex
does. It has no list of function words, so `tantivy_keywords` takes ours out of each query first.
"""

import gzip
import json
import re
import sys
import time
from pathlib import Path


def records(files):
    for file in files:
        with (gzip.open if file.endswith(".gz") else open)(file, "rt", encoding="utf-8") as lines:
            for each in map(json.loads, lines):
                yield each["_id"], f"{each['title']}\n{each['text']}" if "title" in each else each["text"]


def build_whoosh(folder, files):
    from whoosh import analysis, fields, index

    schema = fields.Schema(id=fields.ID(stored=True), text=fields.TEXT(analyzer=analysis.StemmingAnalyzer()))
    with index.create_in(folder, schema).writer() as writer:
        for name, text in records(files):
            writer.add_document(id=name, text=text)


def open_whoosh(folder):
    from whoosh import index, query

    searcher = index.open_dir(folder).searcher()
    field = searcher.schema["text"]

    def search(text, k):
        terms = [query.Term("text", word) for word in field.process_text(text, mode="query")]
        return [hit["id"] for hit in searcher.search(query.Or(terms), limit=k)]

    return search


def build_bm25s(folder, files):
    import bm25s
    import Stemmer

    texts, retriever = [text for _, text in records(files)], bm25s.BM25()
    retriever.index(
        bm25s.tokenize(texts, stemmer=Stemmer.Stemmer("english"), show_progress=False), show_progress=False
    )
    retriever.save(folder)


def open_bm25s(folder):
    import bm25s
    import Stemmer

    stemmer, retriever = Stemmer.Stemmer("english"), bm25s.BM25.load(folder)
    quiet = {"show_progress": False}
    return lambda text, k: retriever.retrieve(bm25s.tokenize(text, stemmer=stemmer, **quiet), k=k, **quiet)


def build_tantivy(folder, files):
    import tantivy

    schema = tantivy.SchemaBuilder().add_text_field("id", stored=True, tokenizer_name="raw")
    writer = tantivy.Index(
        schema.add_text_field("text", stored=True, tokenizer_name="en_stem").build(), folder
    ).writer()
    for name, text in records(files):
        writer.add_document(tantivy.Document(id=name, text=text))
    writer.commit()
    writer.wait_merging_threads()


def open_tantivy(folder, ignored=()):
    import tantivy

    index = tantivy.Index.open(folder)
    searcher = index.searcher()

    def search(text, k):
        words = " ".join(word for word in re.findall(r"\w+", text.lower()) if word not in ignored)
        is_phrase = text.startswith('"') and text.endswith('"')
        hits = searcher.search(
            index.parse_query(f'"{words}"' if is_phrase else words, ["text"]), k, count=False
        ).hits
        return [searcher.doc(address)["id"] for _, address in hits]

    return search


def open_tantivy_keywords(folder):
    from phrasedex.models.languages import ENGLISH

    return open_tantivy(folder, ENGLISH.function_words)


def open_phrasedex(folder, preset="default", wanted="id"):
    from phrasedex import Index, Ranking

    index, ranking = Index.open(folder), Ranking.preset(preset)
    return lambda text, k: [getattr(hit, wanted) for hit in index.search(text, k, ranking)]


def open_phrasedex_snippets(folder):
    return open_phrasedex(folder, wanted="snippet")


def open_phrasedex_best(folder):
    return open_phrasedex(folder, "best")


def open_phrasedex_plain(folder):
    return open_phrasedex(folder, "plain")


def main(engine, action, folder, *arguments):
    if action == "build":
        Path(folder).mkdir()
        globals()[f"build_{engine}"](folder, arguments)
        return
    search = globals()[f"open_{engine}"](folder)
    if action == "search":
        search(arguments[0], 10)
        return
    for line in sys.stdin:
        seconds = []
        for text in json.loads(line):
            started = time.perf_counter()
            search(text, int(arguments[0]))
            seconds.append(time.perf_counter() - started)
        print(json.dumps(seconds), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
