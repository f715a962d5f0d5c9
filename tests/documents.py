"""Small PDF, Office and archive files, written from scratch, and a way to read them."""

import io
import struct
import tarfile
import zipfile

from corpora import write

from phrasedex.indexer.readers import ReadOptions, SourceFile
from phrasedex.indexer.readers.reading import read_here


def pdf(*pages, trailer=""):
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ]
    for page in pages:
        content = (
            "BT /F1 12 Tf 14 TL 72 700 Td "
            + " ".join(f"({line}) Tj T*" for line in page.splitlines())
            + " ET"
        )
        objects.append(f"<< /Length {len(content)} >>\nstream\n{content}\nendstream")
        resources = "/MediaBox [0 0 612 792] /Resources << /Font << /F1 3 0 R >> >>"
        objects.append(f"<< /Type /Page /Parent 2 0 R {resources} /Contents {len(objects)} 0 R >>")
    kids = " ".join(f"{5 + 2 * n} 0 R" for n in range(len(pages)))
    objects[1] = f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>"
    body, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, source in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{source}\nendobj\n"
    size = len(objects) + 1
    ending = f"trailer\n<< /Size {size} /Root 1 0 R {trailer} >>"
    return f"{body}xref\n0 {size}\n{table}{ending}\nstartxref\n{len(body)}\n%%EOF".encode()


def encrypted_pdf():
    secret = f"<{'ab' * 32}>"
    return pdf(
        "secret",
        trailer=f"/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O {secret} /U {secret} >>",
    )


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name, (2020, 5, 6, 0, 0, 0)), content, method)
    return data.getvalue()


def tarred(members, compression=""):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


def docx(body, prologue="", parts=None):
    main = f'{prologue}<w:document xmlns:w="w"><w:body>{body}</w:body></w:document>'
    return zipped({"word/document.xml": main} | (parts or {}))


def relationships(**targets):
    """Each keyword is both the id and the type."""
    entries = (
        f'<Relationship Id="{name}" Type="x/{name}" Target="{part}"/>' for name, part in targets.items()
    )
    return f"<Relationships>{''.join(entries)}</Relationships>"


def compound(tree):
    """An OLE compound file from nested dictionaries of bytes. Every stream lies in the mini stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    entries, mini, mini_chain = [], bytearray(), []

    def add(name, content, kind=1):
        entry = {"name": name, "kind": kind, "next": free, "child": free, "start": end, "size": 0}
        entries.append(entry)
        if isinstance(content, dict):
            previous, link = entry, "child"
            for kid in content.items():
                previous[link] = len(entries)
                previous, link = add(*kid), "next"
        else:
            assert 0 < len(content) < 4096
            entry |= {"kind": 2, "start": len(mini_chain), "size": len(content)}
            mini.extend(content + bytes(-len(content) % 64))
            mini_chain.extend([*range(len(mini_chain) + 1, len(mini) // 64), end])
        return entry

    sectors, chain = bytearray(), [0xFFFFFFFD]  # sector 0 holds the chain itself

    def store(data):
        start = len(chain)
        sectors.extend(data + bytes(-len(data) % 512))
        chain.extend([*range(start + 1, len(sectors) // 512 + 1), end])
        return start

    add("Root Entry", tree, 5).update(start=store(mini), size=len(mini))
    mini_start = store(struct.pack(f"<{len(mini_chain)}I", *mini_chain))
    directory = b""
    for entry in entries:
        name = entry["name"].encode("utf-16-le")
        links = (free, entry["next"], entry["child"])
        directory += struct.pack(
            "<64sHBB3I36xIQ", name, len(name) + 2, entry["kind"], 1, *links, entry["start"], entry["size"]
        )
    layout = (1, store(directory), 0, 4096, mini_start, -(-len(mini_chain) // 128), end, 0, 0)
    header = struct.pack("<8s16x5H10x9I", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6, *layout)
    return header.ljust(512, b"\xff") + struct.pack(f"<{len(chain)}I", *chain).ljust(512, b"\xff") + sectors


def properties(start, texts, numbers=(), **parts):
    """One storage of an Outlook message, for `compound`."""
    table = bytes(start) + b"".join(struct.pack("<HHIQ", kind, tag, 0, value) for kind, tag, value in numbers)
    streams = {
        f"__substg1.0_{tag}": text.encode("utf-16-le") if isinstance(text, str) else text
        for tag, text in texts.items()
    }
    return {"__properties_version1.0": table, **streams, **parts}


def epub(order, **parts):
    items = "".join(f'<item id="{name}" href="{name}%20.xhtml"/>' for name in "abc")
    spine = "".join(f'<itemref idref="{name}"/>' for name in order)
    point = '<navPoint><navLabel><text>Preface</text></navLabel><content src="b%20.xhtml#top"/></navPoint>'
    return zipped(
        {
            "mimetype": "application/epub+zip",
            "META-INF/container.xml": '<container><rootfile full-path="in/book.opf"/></container>',
            "in/book.opf": "<package><metadata><dc:title>Pumps</dc:title><dc:date>1851</dc:date></metadata>"
            f'<manifest>{items}<item id="n" href="toc.ncx"/></manifest><spine toc="n">{spine}</spine></package>',
            "in/toc.ncx": f'<!DOCTYPE ncx SYSTEM "ncx.dtd"><ncx>{point}</ncx>',
            "in/a .xhtml": "<html><head><title/><script src='a'/></head><body><h1>One</h1><p>heat</p></body></html>",
            "in/b .xhtml": "<html><body><p>pump</p></body></html>",
            **parts,
        }
    )


def read_file(path, content=None, size=0, **options):
    """Its documents and problems."""
    if content is not None:
        write(path, content)
    return list(read_here(SourceFile(path, path.name, size, ReadOptions(**options))))


def paragraphs(document):
    return [" ".join(each.split()) for each in document.text.split("\n\n") if each.strip()]


def outline(document):
    return [(each.level, each.heading) for each in document.sections if each.heading]
