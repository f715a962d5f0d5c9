"""Small PDF and DOCX files, written from scratch."""

import io
import zipfile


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


def docx(body, prologue=""):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "word/document.xml", f'{prologue}<w:document xmlns:w="w"><w:body>{body}</w:body></w:document>'
        )
    return data.getvalue()
