"""PDF files with outlines, notes, forms and pictures, written from scratch."""


def lines(*texts, size=12, top=700):
    return (
        f"BT /F {size} Tf {size + 2} TL 72 {top} Td " + " ".join(f"({text}) Tj T*" for text in texts) + " ET "
    )


def stream(content, entries=""):
    return f"<< {entries} /Length {len(content)} >>\nstream\n{content}\nendstream"


def built_pdf(*contents, info="", catalog="", first_page="", objects=(), bookmarks=()):
    """`objects` are numbered from 100. A bookmark is a heading, a page from 0, and the bookmarks under it."""
    kids = " ".join(f"{10 + 2 * n} 0 R" for n in range(len(contents)))
    table = dict(enumerate(objects, 100))

    def add_bookmarks(siblings):
        first = max([199, *table]) + 1
        table.update(dict.fromkeys(range(first, first + len(siblings)), ""))
        for number, (heading, page, *children) in enumerate(siblings, first):
            links = f"/Next {number + 1} 0 R " * (number + 1 < first + len(siblings)) + add_bookmarks(
                children
            )
            table[number] = f"<< /Title ({heading}) /Dest [{10 + 2 * page} 0 R /Fit] {links} >>"
        return f"/First {first} 0 R" if siblings else ""

    table[5] = f"<< {add_bookmarks(bookmarks)} >>"
    table[1] = f"<< /Type /Catalog /Pages 2 0 R /Outlines 5 0 R {catalog} >>"
    table[2] = f"<< /Type /Pages /Kids [{kids}] /Count {len(contents)} >>"
    table[3] = "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>"
    table[4] = f"<< {info} >>"
    for n, content in enumerate(contents):
        resources = "/MediaBox [0 0 612 792] /Resources << /Font << /F 3 0 R >> >>"
        own = first_page if n == 0 else ""
        table[10 + 2 * n] = f"<< /Type /Page /Parent 2 0 R {resources} /Contents {11 + 2 * n} 0 R {own} >>"
        table[11 + 2 * n] = stream(content)
    body, places = "%PDF-1.4\n", "0 1\n0000000000 65535 f \n"
    for number, source in sorted(table.items()):
        places += f"{number} 1\n{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{source}\nendobj\n"
    trailer = f"trailer\n<< /Size {max(table) + 1} /Root 1 0 R /Info 4 0 R >>"
    return f"{body}xref\n{places}{trailer}\nstartxref\n{len(body)}\n%%EOF".encode("latin-1")
